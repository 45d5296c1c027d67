"""What other polygon plugins may use. Importing this loads Shapely and Numba."""

from ._chords import Cells
from ._shapes import free_space
from ._triangulation import Triangulation

__all__ = ["Cells", "Triangulation", "free_space"]
