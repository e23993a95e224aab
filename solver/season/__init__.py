"""A season's data as tables of text, the edits to them, and the problem that they make."""
