"""An example plugin for vftaws: sites on a road network."""

from ._distances import RoadDistances
from ._network import RoadNetwork

__all__ = ["RoadDistances", "RoadNetwork"]
