"""Errors, notes, arrays, limits and threads. Nothing here knows what a site is."""
