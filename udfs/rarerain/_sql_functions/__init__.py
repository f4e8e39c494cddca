"""Arrow batches in, kernel calls, Arrow out. The macros in sql/macros are the public face of these."""
