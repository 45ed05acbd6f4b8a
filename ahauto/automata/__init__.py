"""Linear representations over F_p and automata with output. Knows nothing of Artin–Hasse."""
