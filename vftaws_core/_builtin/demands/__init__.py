"""Decides the promise to demands, for the verifier `exact`, the designers and the analyses.

`task.py` turns a problem into arrays, and `judge.py` is the way in. docs/guarantees.md has the proof.
"""
