"""Walnut workspaces and proofs. Imports `sources` and the layers below it."""
