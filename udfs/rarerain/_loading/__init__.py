"""Loading: stage the readers' batches, check them, and record them in the store, all or nothing."""
