"""The two JSON formats, and the reader that they share."""
