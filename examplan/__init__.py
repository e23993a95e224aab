"""The command line, and the supervisor behind `examplan up`."""
