"""Chooses among the spaces that plugins offer, and opens one: `place`, and the demo's made-up inputs."""
