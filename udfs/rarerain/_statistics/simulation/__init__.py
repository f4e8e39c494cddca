"""Simulated rainfall whose true design values are known."""
