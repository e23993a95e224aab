"""Seasons: their history, their snapshots, their drafts and their members."""
