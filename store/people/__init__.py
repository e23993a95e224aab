"""Accounts, and who may see and change what."""
