"""Distances on the sphere, variograms and kriging."""
