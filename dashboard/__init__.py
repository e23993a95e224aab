"""The Flask app: pages, the JSON API and accounts."""
