"""vftaws in a polygon with holes."""

from ._domain import PolygonalDomain

__all__ = ["PolygonalDomain"]
