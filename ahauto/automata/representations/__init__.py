"""Linear representations: one inner type, its reduction, and what can be built from it."""
