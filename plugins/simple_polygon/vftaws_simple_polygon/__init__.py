"""vftaws in a simple polygon. Other polygon plugins build on `PolygonSpace` and `.geometry`."""

from ._space import PolygonSpace, SimplePolygon

__all__ = ["PolygonSpace", "SimplePolygon"]
