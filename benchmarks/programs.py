"""Two jobs for demands as integer programs, which SciPy's HiGHS solves. Each gives None if time runs out."""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array, eye_array, hstack, kron

SECONDS = 20


def _incidence(count, ends):
    """For each arc, a 1 in the row of that end."""
    return coo_array((np.ones(len(ends)), (ends, np.arange(len(ends)))), shape=(count, len(ends))).tocsr()


def _optimum(prices, whole, rules):
    found = milp(
        prices, integrality=whole, bounds=Bounds(0, 1), constraints=rules, options={"time_limit": SECONDS}
    )
    return found.fun if found.status == 0 else None


def least_steiner_tree(count, edges, lengths, terminals):
    """A unit flows from the first terminal to each other one, over the arcs that are bought."""
    tails, heads = np.concatenate([edges, edges[:, ::-1]]).T
    root, *others = terminals
    arcs, flows = len(tails), len(others)
    supply = np.zeros((flows, count))
    supply[:, root], supply[np.arange(flows), others] = 1, -1
    balance = kron(eye_array(flows), _incidence(count, tails) - _incidence(count, heads))
    rules = [
        LinearConstraint(hstack([coo_array((flows * count, arcs)), balance]), supply.ravel(), supply.ravel()),
        LinearConstraint(
            hstack([kron(-np.ones((flows, 1)), eye_array(arcs)), eye_array(flows * arcs)]), ub=0
        ),
    ]
    prices = np.concatenate([lengths, lengths, np.zeros(flows * arcs)])
    return _optimum(prices, np.arange(len(prices)) < arcs, rules)


def fewest_relays(roles, edges, hops, cap):
    """With no faults. Each village, and each relay that is built, hangs on a site of one hop less."""
    count, arcs = len(roles), np.concatenate([edges, edges[:, ::-1]])
    arcs = arcs[roles[arcs[:, 0]] != "gateway"]
    hop = np.repeat(np.arange(hops), len(arcs))
    child, parent = np.tile(arcs, (hops, 1)).T
    child, parent, hop = (it[(roles[parent] == "gateway") == (hop == 0)] for it in (child, parent, hop))
    placed = _incidence(count * hops, hop * count + child)
    later = np.flatnonzero(hop)
    rules = [
        LinearConstraint(_incidence(count, child), roles == "village", 1),
        LinearConstraint(
            eye_array(len(hop)).tocsr()[later] - placed[(hop * count + parent - count)[later]], ub=0
        ),
        LinearConstraint(_incidence(count, child) + _incidence(count, parent), ub=cap),
    ]
    return _optimum(1.0 * (roles[child] == "relay"), 1, rules)
