"""Files in, typed batches out. Readers know formats, and nothing of the store."""
