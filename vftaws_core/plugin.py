"""Everything that a plugin may use, besides the names in `vftaws_core` itself."""

from ._arrays import Floats, Ints, as_points
from ._compile import kernel
from ._crs import Survey, metric_crs, reproject
from ._errors import PointError
from ._extras import require_module
from ._files.disk import reading
from ._files.layers import Layer, read_layer
from ._hooks import Offer, hookimpl
from ._limits import require_memory
from ._space import Embedding
from ._stages import (
    BaseSpanner,
    Curves,
    Decomposer,
    Items,
    Part,
    Portals,
    Projection,
    Projector,
    Separator,
    Split,
    Verifier,
)

__all__ = [
    "BaseSpanner",
    "Curves",
    "Decomposer",
    "Embedding",
    "Floats",
    "Ints",
    "Items",
    "Layer",
    "Offer",
    "Part",
    "PointError",
    "Portals",
    "Projection",
    "Projector",
    "Separator",
    "Split",
    "Survey",
    "Verifier",
    "as_points",
    "hookimpl",
    "kernel",
    "metric_crs",
    "read_layer",
    "reading",
    "reproject",
    "require_memory",
    "require_module",
]
