"""Who needs seats, and plain ways to give them out."""
