"""The sequences of Clare's paper as linear representations, read lsd first. Imports `automata`."""
