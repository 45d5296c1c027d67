"""Scans in a space with gates, which need no table of all distances. `scanner.py` is the way in.

A *patch* is a box round some sources. Every path out of it passes close to a gate, so routes that cover all
its gates cover all the sites outside it. Only the distances within the patch are measured.
"""
