"""From a representation to a table, and back. Imports `representations` and `tables`."""
