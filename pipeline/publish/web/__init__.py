"""The web pages, drawn by Jinja."""
