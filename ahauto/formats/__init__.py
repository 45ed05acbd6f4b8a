"""File formats, one module each. Writers yield bytes; readers take text in pieces.

Imports `automata` and `expressions`.
"""
