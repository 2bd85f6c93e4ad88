"""Reads a cell as a typed value."""
