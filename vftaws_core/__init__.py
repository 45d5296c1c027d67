"""Networks that stay short when sites fail. To write a plugin, see `vftaws_core.plugin`.

Each name is imported on first use.
"""

import typing as _typing

from ._support import lazy as _lazy

if _typing.TYPE_CHECKING:
    from ._builtin.analyses.audit import Audit, audit
    from ._builtin.analyses.compare import Comparison, compare
    from ._builtin.analyses.losses import DemandLoss, Loss
    from ._builtin.analyses.weak_points import Cut, DemandCut, WeakPoints
    from ._builtin.archive.saved_file import load
    from ._builtin.files.backup_tables import save_backups
    from ._builtin.files.demand_tables import read_demands
    from ._builtin.files.link_columns import read_prices, read_risks
    from ._builtin.files.link_files import read_allowed, read_links
    from ._builtin.files.outputs import check_outputs, save_all
    from ._builtin.graphs.reading import read_graph
    from ._builtin.graphs.sparsify import sparsify
    from ._builtin.maps.profile import plot_profile, save_profile
    from ._builtin.paper.steps import Step, Steps
    from ._builtin.spaces.demo_files import write_sample
    from ._builtin.spaces.places import place
    from ._builtin.thinning.prune import prune
    from ._framework.ahead import compile_kernels
    from ._framework.analysis import analyse
    from ._framework.build import build
    from ._framework.pipeline import Pipeline
    from ._framework.registry import installed
    from ._framework.verify import BrokenPromiseError, verify
    from ._model.demand import Demand, Risk
    from ._model.demand_results import DemandRoute, DemandWitness, UnmetDemandError
    from ._model.frame import Frame
    from ._model.links import LinkTable
    from ._model.prices import Prices
    from ._model.problem import Problem
    from ._model.promise import Promise
    from ._model.report import Report, Witness
    from ._model.restriction import Restriction
    from ._model.route import Route
    from ._model.sites import Sites
    from ._model.space import Space
    from ._model.spanner import Spanner
    from ._support.errors import InputError, LimitError, PluginError, VftawsError
    from ._support.work import use_threads

__all__ = [
    "Audit",
    "BrokenPromiseError",
    "Comparison",
    "Cut",
    "Demand",
    "DemandCut",
    "DemandLoss",
    "DemandRoute",
    "DemandWitness",
    "Frame",
    "InputError",
    "LimitError",
    "LinkTable",
    "Loss",
    "Pipeline",
    "PluginError",
    "Prices",
    "Problem",
    "Promise",
    "Report",
    "Restriction",
    "Risk",
    "Route",
    "Sites",
    "Space",
    "Spanner",
    "Step",
    "Steps",
    "UnmetDemandError",
    "VftawsError",
    "WeakPoints",
    "Witness",
    "analyse",
    "audit",
    "build",
    "check_outputs",
    "compare",
    "compile_kernels",
    "installed",
    "load",
    "place",
    "plot_profile",
    "prune",
    "read_allowed",
    "read_demands",
    "read_graph",
    "read_links",
    "read_prices",
    "read_risks",
    "save_all",
    "save_backups",
    "save_profile",
    "sparsify",
    "use_threads",
    "verify",
    "write_sample",
]

_HOMES = {
    "._builtin.analyses.audit": "Audit audit",
    "._builtin.analyses.compare": "Comparison compare",
    "._builtin.analyses.losses": "DemandLoss Loss",
    "._builtin.analyses.weak_points": "Cut DemandCut WeakPoints",
    "._builtin.archive.saved_file": "load",
    "._builtin.files.backup_tables": "save_backups",
    "._builtin.files.demand_tables": "read_demands",
    "._builtin.files.link_columns": "read_prices read_risks",
    "._builtin.files.link_files": "read_allowed read_links",
    "._builtin.files.outputs": "check_outputs save_all",
    "._builtin.graphs.reading": "read_graph",
    "._builtin.graphs.sparsify": "sparsify",
    "._builtin.maps.profile": "plot_profile save_profile",
    "._builtin.paper.steps": "Step Steps",
    "._builtin.spaces.demo_files": "write_sample",
    "._builtin.spaces.places": "place",
    "._builtin.thinning.prune": "prune",
    "._framework.ahead": "compile_kernels",
    "._framework.analysis": "analyse",
    "._framework.build": "build",
    "._framework.pipeline": "Pipeline",
    "._framework.registry": "installed",
    "._framework.verify": "BrokenPromiseError verify",
    "._model.demand": "Demand Risk",
    "._model.demand_results": "DemandRoute DemandWitness UnmetDemandError",
    "._model.frame": "Frame",
    "._model.links": "LinkTable",
    "._model.prices": "Prices",
    "._model.problem": "Problem",
    "._model.promise": "Promise",
    "._model.report": "Report Witness",
    "._model.restriction": "Restriction",
    "._model.route": "Route",
    "._model.sites": "Sites",
    "._model.space": "Space",
    "._model.spanner": "Spanner",
    "._support.errors": "InputError LimitError PluginError VftawsError",
    "._support.work": "use_threads",
}

__getattr__, __dir__ = _lazy.on_first_use(globals(), _HOMES)
