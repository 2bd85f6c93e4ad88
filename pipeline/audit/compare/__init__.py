"""Compares months with the analyst's own results, with other inputs or with another output folder."""
