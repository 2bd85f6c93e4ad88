"""One month from raw files to bytes, and which months a run must do."""
