"""Arithmetic and echelon forms modulo p^r. Nothing else knows how residues are eliminated."""
