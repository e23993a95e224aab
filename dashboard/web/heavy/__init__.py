"""Heavy requests, which other processes answer so that no page waits for them."""
