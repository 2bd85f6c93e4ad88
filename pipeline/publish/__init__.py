"""One description of a notice, and a renderer for each format."""
