"""A store's storm models: fitted from their catalogues, checked against its gauges, and set over a catchment."""
