"""From text to a syntax tree, and from a tree back to text."""
