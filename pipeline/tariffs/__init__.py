"""A folder for each regime: tables and a state in, tariffs and a state out. No files and no clock."""
