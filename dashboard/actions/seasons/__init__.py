"""What people do in a season, for the pages and the API alike."""
