"""Finds the requests that not even all the links together can serve."""

from __future__ import annotations

import itertools
import math

import numpy as np

from vftaws_core import DemandWitness, UnmetDemandError
from vftaws_core.plugin import Ints
from vftaws_core.tools.geo import cost_text

from .cheapest import POSSIBLE
from .judge import Judge
from .task import Task

_MOST_NAMED = 40  # cases in a message, unless more demands than that have one


def find_hopeless(task: Task, requests: Ints) -> tuple[Task, list[DemandWitness]]:
    """The task with enough links listed for each request that can be served, and a witness for any other."""
    hopeless: dict[int, DemandWitness] = {}
    while len(requests):
        judge, pairs, open_requests = Judge(task, np.arange(len(task.links))), [], []
        for failure in judge.failures(requests, "checking the limits"):
            path = judge.path(failure.request, failure.faults, POSSIBLE)
            steps = np.array(list(itertools.pairwise(path.sites)), np.int64).reshape(-1, 2)
            if path.cost <= failure.budget and not task.links.has(steps).all():
                pairs.append(steps)
                open_requests.append(failure.request)
            else:
                hopeless[failure.request] = judge.witness(failure, POSSIBLE)
        task, requests = task.widened(np.concatenate(pairs)) if pairs else task, np.array(open_requests)
    return task, [hopeless[request] for request in sorted(hopeless)]


def refusal(task: Task, witnesses: list[DemandWitness]) -> UnmetDemandError:
    """It names each demand, with as many of its cases as there is room for."""
    sites = task.problem.sites
    labels, by_demand = list(sites.labels), itertools.groupby(witnesses, lambda it: id(it.demand))
    groups, parts = [list(cases) for _, cases in by_demand], []
    room = max(_MOST_NAMED // len(groups), 1)
    for cases in groups:
        parts += [f"{it.case_in_words(labels)}: {_best_in_words(it, task)}" for it in cases[:room]]
        if len(cases) > room:
            parts.append(f"and {len(cases) - room:,} more cases of {cases[0].demand.name}")
    return UnmetDemandError(
        f"no choice of links can keep the promise, not even all of them. {'; '.join(parts)}. "
        "Loosen those limits, plan for fewer faults, or allow more links",
        tuple(witnesses),
    )


def _best_in_words(witness: DemandWitness, task: Task) -> str:
    best, bound = (cost_text(it, task.problem.sites.frame) for it in (witness.reached, witness.bound))
    if witness.reached == math.inf:
        return f"no route is left, so {witness.limit} cannot be met"
    if witness.limit == "max_hops":
        return f"the best route has {witness.reached:.0f} hops, above the max_hops of {witness.bound:.0f}"
    if witness.limit == "max_cost":
        within = " within its hops" if witness.demand.max_hops else ""
        return f"the best route{within} costs {best}, above the max_cost of {bound}"
    return f"long existing links leave a stretch of {witness.reached:.6g} at best, above {witness.bound:g}"
