"""Writes the files that the analyst starts from. Nothing here overwrites their data."""
