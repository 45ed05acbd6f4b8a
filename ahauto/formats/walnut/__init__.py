"""Walnut's text format."""
