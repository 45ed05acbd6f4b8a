"""Tables in; tables or answers out. Imports the data types, never `algebra`."""
