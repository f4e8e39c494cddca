"""Regional methods. Each is one module that implements `interface.Method`, and one line in `registry`."""
