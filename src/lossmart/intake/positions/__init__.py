"""Readings that have a position and no speed."""
