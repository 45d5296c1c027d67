"""What the framework's own stages use: its defaults and tolerances, and how it finds and calls strategies."""

from .._framework.link_arguments import as_links, as_measured_links
from .._framework.pipeline import strategy, strategy_name
from .._framework.problems import links_in, restricted
from .._framework.spanning import make_plan, span_items
from .._framework.thinning import thin
from .._framework.verify import AGAINST_ITSELF, DEFAULT_TIME_LIMIT
from .._model.problem import DEMANDS, JUNCTIONS, OWN_LENGTHS, RISKS
from .._model.promise import BUILD_TOLERANCE, DEFAULT_FAULTS, DEFAULT_STRETCH, TOLERANCE
from .._model.sites import require_sites
from .._model.space import as_space, class_of
from .._model.spanner import require_spanner

__all__ = [
    "AGAINST_ITSELF",
    "BUILD_TOLERANCE",
    "DEFAULT_FAULTS",
    "DEFAULT_STRETCH",
    "DEFAULT_TIME_LIMIT",
    "DEMANDS",
    "JUNCTIONS",
    "OWN_LENGTHS",
    "RISKS",
    "TOLERANCE",
    "as_links",
    "as_measured_links",
    "as_space",
    "class_of",
    "links_in",
    "make_plan",
    "require_sites",
    "require_spanner",
    "restricted",
    "span_items",
    "strategy",
    "strategy_name",
    "thin",
]
