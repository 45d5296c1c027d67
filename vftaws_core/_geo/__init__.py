"""Coordinate systems and units, and how sites are brought into those of a space."""
