"""Applying a change to a problem, and carrying a timetable over to the result."""
