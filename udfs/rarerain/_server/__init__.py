"""The HTTP server: feeds, estimates at any place, and the web page. It only reads, and runs no SQL from a client."""
