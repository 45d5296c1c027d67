"""Each way to break a contract fails its check, with a message that names the fault."""

from types import SimpleNamespace

import attrs
import numpy as np
import pytest
from scipy.spatial.distance import cdist
from toys import Halves, Manhattan

from vftaws_core import InputError, Space
from vftaws_core._builtin.engine.greedy import Greedy
from vftaws_core._builtin.paper.nearest import Nearest
from vftaws_core._builtin.paper.portals import Walk
from vftaws_core.plugin import Embedding, Part, Separator, Split
from vftaws_core.testing import check_base_spanner, check_decomposer, check_projector, check_space
from vftaws_euclidean import Euclidean

POINTS = np.random.default_rng(0).random((30, 2))


class Scaled(Space):
    def __init__(self, scale=1.0):
        self.scale = scale

    def distances(self, a, b):
        return self.scale * cdist(a, b)


WRONG_SPACES = [
    ("triangle inequality fails", "distances", lambda self, a, b: cdist(a, b) ** 2),
    ("to itself is 1", "distances", lambda self, a, b: cdist(a, b) + 1),
    ("not symmetric", "distances", lambda self, a, b: cdist(a, b) * (1 + a[:, :1])),
    ("returned the distance nan", "distances", lambda self, a, b: cdist(a, b) * np.nan),
    ("returned distances of shape", "distances", lambda self, a, b: cdist(b, a)),
    ("one row at a time", "distances", lambda self, a, b: cdist(a, b) / cdist(a, b).max()),
    ("pair_distances gives", "pair_distances", lambda self, a, b: np.abs(a - b).sum(axis=1)),
    ("locate moves", "locate", lambda self, points: points + 1),
    ("pieces labels", "pieces", lambda self, points: np.arange(len(points))),
    ("embed is no lower bound", "embed", lambda self, points: Embedding(3 * points)),
    ("says that it is exact", "embed", lambda self, points: Embedding(points, exact=True)),
    ("off its sphere", "embed", lambda self, points: Embedding(points, radius=1)),
    ("the path from .* runs from", "path", lambda self, p, q: [q, p]),
    ("the path from .* has length", "path", lambda self, p, q: [p, (0, 0), q]),
    ("allowed_links", "allowed_links", lambda self, points, max_length: [(0, len(points))]),
    ("points are reversed", "allowed_links", lambda self, points, max_length: [(0, 1)]),
    ("with a max_length", "allowed_links", lambda self, points, most: None if most == np.inf else []),
    ("copy by to_state", "to_state", lambda self: {}),
    ("'scale' is neither", "to_state", lambda self: {"scale": {2}}),
]


@pytest.mark.parametrize(("message", "member", "wrong"), WRONG_SPACES, ids=[row[0] for row in WRONG_SPACES])
def test_spaces(message, member, wrong):
    with pytest.raises(AssertionError, match=rf"the space Wrong\(\): .*{message}"):
        check_space(type("Wrong", (Scaled,), {member: wrong})(2.0), POINTS)


def round_box(low, high, spacing):
    """The plane's gates."""
    corners = np.array([low, (high[0], low[1]), high, (low[0], high[1])])
    count = int((high - low).max() / (2 * spacing)) + 2
    return np.linspace(corners, np.roll(corners, -1, axis=0), count).reshape(-1, 2)


def gated(gates, **members):
    embed = {"embed": lambda self, points: Embedding(points, close=False, gates=gates)}
    return type("Gated", (Scaled,), embed | members)()


@pytest.mark.parametrize("gates", [round_box, lambda low, high, spacing: None])
def test_gates_that_are_right_or_declined(gates):
    check_space(gated(gates), POINTS)


@pytest.mark.parametrize(
    "gates",
    [
        lambda low, high, spacing: np.empty((0, 2)),
        lambda low, high, spacing: round_box(low, high, 4 * spacing),
        lambda low, high, spacing: round_box(low - 2 * spacing, high + 2 * spacing, spacing),
        lambda low, high, spacing: (found := round_box(low, high, spacing))[found[:, 0] > low[0]],
    ],
    ids=["none", "too few", "too far out", "a side is missing"],
)
def test_wrong_gates(gates):
    with pytest.raises(AssertionError, match=r"leaves the box .* but passes none of its \d+ gates"):
        check_space(gated(gates), POINTS)


def test_gates_must_be_located():
    with pytest.raises(AssertionError, match="gates must return located points"):
        check_space(gated(round_box, locate=lambda self, points: np.round(points, 3)), POINTS)


def test_gates_need_precise_distances():
    space = gated(round_box, distances=lambda self, a, b: cdist(a, b) * (1 + 1e-9 * a[:, :1]))
    with pytest.raises(AssertionError, match=r"right to a relative 2\^-40"):
        check_space(space, POINTS)


def with_separator(change):
    return lambda split: Split([change(*split.separators[0].points)], split.parts)


WRONG_SPLITS = {
    "no shortest path between them meets": with_separator(lambda a, b: Separator([a, (a + b) / 2])),
    "share no part": with_separator(lambda a, b: Separator([a, b], discrete=True)),
    "positions put": with_separator(lambda a, b: Separator([a, b], [0, 0.01])),
    "must rise from 0": with_separator(lambda a, b: Separator([a, b], [1, 0])),
    "declare 'any'": with_separator(lambda a, b: Separator([a, b, (2, 2)])),
    "in no part and on no separator": lambda split: Split(split.separators, split.parts[:1]),
    "distinct rows": lambda split: Split(split.separators, [Part([0, 99])]),
    "no progress": lambda split: Split([], [Part(np.arange(len(POINTS)))]),
    "not a Split": lambda split: split.parts,
}


@pytest.mark.parametrize("message", WRONG_SPLITS)
def test_decomposers(message):
    wrong = SimpleNamespace(
        curves="convex", split=lambda *given: WRONG_SPLITS[message](Halves().split(*given))
    )
    with pytest.raises(AssertionError, match=f"the decomposer .*{message}"):
        check_decomposer(wrong, Euclidean(), POINTS)


def test_a_segment_is_not_convex_in_every_space():
    check_decomposer(SimpleNamespace(curves="shortest", split=Halves().split), Manhattan(), POINTS)
    chebyshev = SimpleNamespace(distances=lambda a, b: cdist(a, b, "chebyshev"))
    with pytest.raises(AssertionError, match="declare 'shortest'"):
        check_decomposer(Halves(), chebyshev, POINTS)


def with_portals(change, discrete):
    def project(space, projections, curves, cover):
        found = Walk().project(space, projections, curves, cover)
        pairs = zip(projections, found, strict=True)
        return [
            attrs.evolve(it, **change(it)) if job.separator.discrete == discrete else it for job, it in pairs
        ]

    return SimpleNamespace(cover=Walk().cover, project=project)


WRONG_PORTALS = {
    "below the site's weight plus its distance": lambda portals: {"weights": 0.99 * portals.weights},
    "are no 1.1-cover": lambda portals: {"weights": 1.2 * portals.weights},
    "not on the separator": lambda portals: {"positions": portals.positions + 100},
    "no row of the projected sites": lambda portals: {"owners": portals.owners + 1},
}


@pytest.mark.parametrize("kind", ["continuous", "discrete"])
@pytest.mark.parametrize("message", WRONG_PORTALS)
def test_projectors(message, kind):
    with pytest.raises(AssertionError, match=f"on a {kind} separator .*{message}"):
        check_projector(with_portals(WRONG_PORTALS[message], kind == "discrete"))


@pytest.mark.parametrize(("cover", "message"), [(3.1, "kind 'any'.* no 3.1-cover"), (np.inf, "nothing was")])
def test_a_projector_that_declares_the_wrong_cover(cover, message):
    with pytest.raises(AssertionError, match=message):
        check_projector(SimpleNamespace(cover=lambda curves, wanted: cover, project=Nearest().project))


def ignoring(**fields):
    def span(items, faults, stretch):
        changes = {name: make(len(items)) for name, make in fields.items()}
        return Greedy().span(attrs.evolve(items, **changes), faults, stretch)

    return span


WRONG_BASES = {
    "faults": (lambda items, faults, stretch: Greedy().span(items, 0, stretch), "faults=1 .*owners .* fail"),
    "stretch": (lambda items, faults, stretch: Greedy().span(items, faults, 2 * stretch), "best path"),
    "owners": (ignoring(owners=np.arange), "owners .* fail"),
    "weights": (ignoring(weights=np.zeros), "best path"),
    "numbers": (lambda items, faults, stretch: [(0, len(items))], "numbered 0 to 11"),
}


@pytest.mark.parametrize("neglected", WRONG_BASES)
def test_base_spanners(neglected):
    span, message = WRONG_BASES[neglected]
    with pytest.raises(AssertionError, match=f"the base spanner .*{message}"):
        check_base_spanner(SimpleNamespace(least_stretch=1, span=span))


def test_an_object_without_the_members_is_told_them():
    with pytest.raises(AssertionError, match="an instance with least_stretch and span"):
        check_base_spanner(object())


def test_too_few_points_do_not_pass_in_silence():
    with pytest.raises(InputError, match="at least 9 distinct points"):
        check_decomposer(Halves(), Euclidean(), POINTS[:8])
