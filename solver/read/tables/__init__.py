"""The tables of a problem, one reader each."""
