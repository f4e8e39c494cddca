"""FORGEX rainfall growth curves (Reed, Faulkner and Stewart 1999)."""
