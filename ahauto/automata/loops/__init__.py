"""Inner loops for Numba, and when to load them. Of `automata`, it imports only the array type."""
