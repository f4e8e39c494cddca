"""The statistics of `smooth`, our own model of all durations."""
