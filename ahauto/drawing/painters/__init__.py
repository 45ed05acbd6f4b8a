"""From a placed scene to the bytes of a file."""
