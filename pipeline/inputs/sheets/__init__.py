"""A sheet to a header and a body."""
