"""The expression language: text → syntax tree → typed nodes → terms, representation or table.

It is handed the sequences that a name may mean. Imports `automata`.
"""
