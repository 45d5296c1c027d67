"""Everything that a plugin may use, besides the names in `vftaws_core` itself."""

from ._arrays import Floats, Ints, as_points
from ._compile import kernel
from ._errors import PointError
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
    "Offer",
    "Part",
    "PointError",
    "Portals",
    "Projection",
    "Projector",
    "Separator",
    "Split",
    "Verifier",
    "as_points",
    "hookimpl",
    "kernel",
    "require_memory",
]
