"""Contract checks for a plugin's own tests. Each raises an `AssertionError` that says what is wrong.

They try small inputs by brute force, so passing is evidence and no proof. They need no test framework.
"""

from ._base_spanner import check_base_spanner
from ._decomposer import check_decomposer
from ._projector import check_projector
from ._space import check_space

__all__ = ["check_base_spanner", "check_decomposer", "check_projector", "check_space"]
