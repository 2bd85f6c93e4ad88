"""Typed columns to validated tables that agree with each other."""
