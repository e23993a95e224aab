"""What one cell says: values, times and names."""
