"""Pictures of a sequence, and the explorer page. Imports `sources` and the layers below it."""
