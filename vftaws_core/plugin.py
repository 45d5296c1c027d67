"""The hooks and contracts for plugins. `vftaws_core.tools` has further helpers.

Each name is imported on first use.
"""

import typing as _typing

from ._support import lazy as _lazy

if _typing.TYPE_CHECKING:
    from ._builtin.files.disk import reading
    from ._builtin.files.layers import read_layer
    from ._builtin.files.marks import Marks
    from ._builtin.files.markup import read_xml
    from ._builtin.files.outputs import Writer
    from ._builtin.files.tables.features import Layer
    from ._builtin.files.tables.reader import Hints, Reader
    from ._builtin.files.tables.table import Table
    from ._builtin.spaces.sample import Sample
    from ._framework.accuracy import error_bound
    from ._framework.contracts import (
        Analysis,
        BaseSpanner,
        Construction,
        Decomposer,
        Designer,
        Plan,
        ProblemSpanner,
        Projector,
        Thinner,
        Verifier,
    )
    from ._framework.hooks import Ground, Offer, Option, SpaceOffer, hookimpl
    from ._framework.registry import Entry, Registry
    from ._geo.crs import metric_crs, reproject
    from ._geo.survey import Survey
    from ._geo.units import as_length
    from ._kernels.compile import kernel
    from ._kernels.references import by_reference
    from ._model.aims import Aims, Thinned
    from ._model.items import Items
    from ._model.links import Links
    from ._model.problem import InRange, Listed
    from ._model.restriction import Restriction
    from ._model.separators import Curves, Part, Portals, Projection, Separator, Split
    from ._model.sites import Origin, SourceFile
    from ._model.space import Embedding, Metric
    from ._support.arrays import Bools, Floats, Ints, as_points, require_same_rows
    from ._support.errors import PointError, WrongSpaceError
    from ._support.extras import require_module
    from ._support.limits import require_memory

__all__ = [
    "Aims",
    "Analysis",
    "BaseSpanner",
    "Bools",
    "Construction",
    "Curves",
    "Decomposer",
    "Designer",
    "Embedding",
    "Entry",
    "Floats",
    "Ground",
    "Hints",
    "InRange",
    "Ints",
    "Items",
    "Layer",
    "Links",
    "Listed",
    "Marks",
    "Metric",
    "Offer",
    "Option",
    "Origin",
    "Part",
    "Plan",
    "PointError",
    "Portals",
    "ProblemSpanner",
    "Projection",
    "Projector",
    "Reader",
    "Registry",
    "Restriction",
    "Sample",
    "Separator",
    "SourceFile",
    "SpaceOffer",
    "Split",
    "Survey",
    "Table",
    "Thinned",
    "Thinner",
    "Verifier",
    "Writer",
    "WrongSpaceError",
    "as_length",
    "as_points",
    "by_reference",
    "error_bound",
    "hookimpl",
    "kernel",
    "metric_crs",
    "read_layer",
    "read_xml",
    "reading",
    "reproject",
    "require_memory",
    "require_module",
    "require_same_rows",
]

_HOMES = {
    "._builtin.files.disk": "reading",
    "._builtin.files.layers": "read_layer",
    "._builtin.files.marks": "Marks",
    "._builtin.files.markup": "read_xml",
    "._builtin.files.outputs": "Writer",
    "._builtin.files.tables.features": "Layer",
    "._builtin.files.tables.reader": "Hints Reader",
    "._builtin.files.tables.table": "Table",
    "._builtin.spaces.sample": "Sample",
    "._framework.accuracy": "error_bound",
    "._framework.contracts": (
        "Analysis BaseSpanner Construction Decomposer Designer Plan ProblemSpanner Projector Thinner Verifier"
    ),
    "._framework.hooks": "Ground Offer Option SpaceOffer hookimpl",
    "._framework.registry": "Entry Registry",
    "._geo.crs": "metric_crs reproject",
    "._geo.survey": "Survey",
    "._geo.units": "as_length",
    "._kernels.compile": "kernel",
    "._kernels.references": "by_reference",
    "._model.aims": "Aims Thinned",
    "._model.items": "Items",
    "._model.links": "Links",
    "._model.problem": "InRange Listed",
    "._model.restriction": "Restriction",
    "._model.separators": "Curves Part Portals Projection Separator Split",
    "._model.sites": "Origin SourceFile",
    "._model.space": "Embedding Metric",
    "._support.arrays": "Bools Floats Ints as_points require_same_rows",
    "._support.errors": "PointError WrongSpaceError",
    "._support.extras": "require_module",
    "._support.limits": "require_memory",
}

__getattr__, __dir__ = _lazy.on_first_use(globals(), _HOMES)
