"""The only place where the independent methods meet. Imports them, `sources` and below."""
