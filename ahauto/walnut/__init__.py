"""Workspaces for the Walnut theorem prover, and running it as a separate program."""
