"""The store folder: settings, a versioned schema, one writer, and published snapshots."""
