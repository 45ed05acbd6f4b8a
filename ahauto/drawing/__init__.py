"""Pictures of a sequence: the views, their rendering, and the explorer page."""
