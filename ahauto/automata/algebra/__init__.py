"""Representations in; representations or answers out. Imports the data types, never `tables`."""
