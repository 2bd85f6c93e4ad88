"""The files that `export` makes of a published month, for billing, the regulator and the outlets."""
