"""The plumbing that every request passes through."""
