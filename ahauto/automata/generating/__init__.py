"""From generating functions to linear representations."""
