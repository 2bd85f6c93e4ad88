"""Validated tables and an opening state in; tariffs and a closing state out. No files and no clock."""
