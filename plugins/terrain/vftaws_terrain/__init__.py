"""vftaws on a terrain: exact shortest paths over a mesh or a grid of heights."""

from ._terrain import Terrain

__all__ = ["Terrain"]
