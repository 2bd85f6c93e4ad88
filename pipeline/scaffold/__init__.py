"""Files for the analyst to start from. Nothing here overwrites."""
