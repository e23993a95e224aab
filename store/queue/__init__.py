"""Whose run is searched next, and the life of a slice."""
