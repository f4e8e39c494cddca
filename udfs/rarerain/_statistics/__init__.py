"""Arrays in, arrays out. Nothing here knows of DuckDB, stores or users' files."""
