"""Generated problems, for trying the product and for tests."""
