"""Storm catalogues and their models: reading or building a catalogue, and keeping both in the store."""
