"""Networks that stay short when sites fail. To write a plugin, see `vftaws_core.plugin`."""

from ._build import build
from ._errors import InputError, LimitError, PluginError, VftawsError
from ._files.archive import load
from ._pipeline import Pipeline
from ._report import Report, Witness
from ._route import Route
from ._sites import Sites
from ._space import Space
from ._spanner import Spanner
from ._verify import verify

__all__ = [
    "InputError",
    "LimitError",
    "Pipeline",
    "PluginError",
    "Report",
    "Route",
    "Sites",
    "Space",
    "Spanner",
    "VftawsError",
    "Witness",
    "build",
    "load",
    "verify",
]
