"""Running all the parts of a server on one host."""
