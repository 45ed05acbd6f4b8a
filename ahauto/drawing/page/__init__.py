"""The explorer page, with its scripts and its styles."""
