"""A cell to a typed value."""
