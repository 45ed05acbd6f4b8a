"""Inner loops for Numba, and when to load them. It imports nothing else of `automata`."""
