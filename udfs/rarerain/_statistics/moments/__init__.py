"""LH-moments, the distributions fitted to them, and regions that pool them."""
