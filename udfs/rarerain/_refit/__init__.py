"""Keeping design_rainfall current: find what is stale, plan shards, fit them, commit once, publish feeds."""
