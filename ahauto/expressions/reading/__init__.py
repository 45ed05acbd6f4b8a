"""From a syntax tree to nodes, in which every spelling is settled."""
