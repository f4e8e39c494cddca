"""The one route from a snapshot's records to design rainfall."""
