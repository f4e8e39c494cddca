"""Copies of a store, and checks that it is whole."""
