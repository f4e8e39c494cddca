"""What leaves the store for other tools and readers: the report, PostgreSQL tables and GIS grids."""
