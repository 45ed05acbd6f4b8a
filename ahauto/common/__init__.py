"""Argument checks, integers of any size, progress and child processes.

Imports only `errors` and `limits`.
"""
