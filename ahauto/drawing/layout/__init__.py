"""Where the nodes of a scene stand, and how its edges run."""
