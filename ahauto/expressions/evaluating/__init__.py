"""From nodes to terms, a representation, a table, or the solutions of a condition."""
