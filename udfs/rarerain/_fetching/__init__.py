"""Downloading gauge records from the agencies that publish them."""
