"""Stochastic storm transposition (Wilson and Foufoula-Georgiou 1990), in km and mm."""
