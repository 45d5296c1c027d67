"""What the installed spaces declare."""

from .._builtin.spaces.catalogue import name_of_space, space_options
from .._builtin.spaces.demo_files import sampled_spaces

__all__ = ["name_of_space", "sampled_spaces", "space_options"]
