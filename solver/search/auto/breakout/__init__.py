"""A search that knows only the hard rules, for problems in which they are tight."""
