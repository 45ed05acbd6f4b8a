"""From a representation to a table, and back. Imports `algebra` and `tables`."""
