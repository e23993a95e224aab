"""Using a server from the command line."""
