"""The renderers, with a folder for each medium."""
