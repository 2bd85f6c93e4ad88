"""Reads the bytes of a file, in any supported format, into sheets of cells."""
