"""vftaws in R^d and on the globe."""

from ._euclidean import Euclidean
from ._globe import Globe

__all__ = ["Euclidean", "Globe"]
