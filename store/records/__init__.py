"""Problems, runs, batches, versions and publications."""
