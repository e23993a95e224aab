"""The record of accounts, problems and runs, in SQL."""
