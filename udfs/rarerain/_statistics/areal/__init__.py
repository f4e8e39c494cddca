"""Rain over an area: outlines, areal series, and reduction factors (Witter 1984, chapter 3)."""
