"""Indices as people write them, alone and in lists."""
