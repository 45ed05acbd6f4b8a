"""One module for each question that a user asks. Imports `sources` and the layers below it."""
