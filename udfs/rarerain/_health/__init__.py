"""Whether a store needs someone's attention, and telling them."""
