"""Linear representations modulo p^r, and automata with output. Knows nothing of Artin–Hasse.

The modules here hold the two kinds of data, and the folders the algorithms. Imports `common`.
"""
