"""Tables, storms and evidence, each with the notes and warnings that its reader needs."""
