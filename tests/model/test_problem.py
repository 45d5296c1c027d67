"""The values that the stages pass on."""

import numpy as np
import pytest

from vftaws_core import Frame, InputError, LinkTable, Problem, Promise, Sites, Spanner, build, load, verify
from vftaws_core.plugin import InRange, Listed
from vftaws_euclidean import Euclidean, Globe

SQUARE = Sites([(0, 0), (3, 0), (3, 4), (0, 4)])


def rows(table):
    return [(a, b, length) for (a, b), length in zip(table.edges.tolist(), table.lengths, strict=True)]


def test_a_table_is_made_of_pairs_in_any_order():
    pairs = np.array([(2, 1), (0, 3), (1, 2), (1, 1)])
    assert rows(LinkTable.of(pairs, [5, 7, 4, 0])) == [(0, 3, 7), (1, 2, 4)]
    assert pairs.flags.writeable


@pytest.mark.parametrize("edges", [[(1, 0)], [(0, 1), (0, 1)], [(1, 2), (0, 1)], [(0.0, 1.0)]])
def test_a_table_refuses_links_that_are_not_canonical(edges):
    with pytest.raises(InputError, match=r"LinkTable\.of takes them in any order"):
        LinkTable(np.array(edges), np.ones(len(edges)))


def test_a_union_keeps_its_own_lengths():
    union = LinkTable.of([(0, 2), (1, 2)], [1, 2]).union(LinkTable.of([(0, 1), (1, 2)], [8, 9]))
    assert rows(union) == [(0, 1, 8), (0, 2, 1), (1, 2, 2)]
    np.testing.assert_equal(union.lengths_of(np.array([(2, 1), (0, 3)])), [2, np.nan])


def test_existing_links_are_apart_from_those_that_can_be_built():
    allowed = LinkTable.of([(0, 1), (1, 2), (2, 3)], [3.5, np.nan, 3])
    problem = build(SQUARE, Euclidean(), allowed=allowed, keep=[(0, 1), (0, 2)]).problem
    assert isinstance(problem.buildable, Listed)
    assert rows(problem.existing) == [(0, 1, 3.5), (0, 2, 5)]
    assert rows(problem.buildable.links) == [(0, 1, 3.5), (1, 2, 4), (2, 3, 3)]
    assert rows(problem.listed) == [(0, 1, 3.5), (0, 2, 5), (1, 2, 4), (2, 3, 3)]


def test_a_link_beyond_the_range_exists_and_cannot_be_built():
    problem = Spanner.from_edges(SQUARE, Euclidean(), [(0, 1), (0, 2)], 2, 3, max_length=4).problem
    assert isinstance(problem.buildable, InRange)
    assert (problem.is_relative, problem.listed, problem.promise) == (True, None, Promise(2, 3))
    assert rows(problem.existing) == [(0, 2, 5)]


def test_a_network_is_made_again_of_its_values():
    spanner = build(SQUARE, Euclidean(), 5, allowed=[(0, 1), (1, 2)], keep=[(0, 2)])
    again = Spanner.of(spanner.problem, spanner.links)
    assert (again.promise, again.problem.faults) == (Promise(5, 4.5), 2)
    assert again.kept.tolist() == [[0, 2]]
    assert rows(again.problem.buildable.links) == [(0, 1, 3), (1, 2, 4)]


@pytest.mark.parametrize("verifier", ["exact", "pairwise", "exhaustive"])
def test_nothing_is_proven_against_links_without_lengths(verifier):
    buildable = Listed(LinkTable.of([(0, 1), (1, 2)], [3, np.nan]))
    problem = Problem(sites=SQUARE, space=Euclidean(), promise=Promise(0, 1), buildable=buildable)
    with pytest.raises(InputError, match="site 1 to site 2 is listed without a length"):
        verify(Spanner.of(problem, LinkTable()), verifier)


def test_narrow_integers_find_their_links():
    assert LinkTable.of([(0, 3), (1, 3)], [1, 2]).lengths_of(np.array([(1, 3)], np.int32)).tolist() == [2]


def test_the_frame_has_the_system_and_the_unit(tmp_path):
    spanner = build(Sites([(0, 0), (0.1, 0), (0.3, 0)]), Globe(), 0, max_length="25km")
    assert (spanner.frame, spanner.frame.unit) == (Frame("EPSG:4326", "EPSG:4326"), "m")
    assert spanner.problem.buildable.max_length == 25_000
    spanner.save(tmp_path / "net.vftaws")
    timed = load(tmp_path / "net.vftaws", speed="fibre")
    assert timed.frame == timed.sites.frame == Frame("EPSG:4326", "EPSG:4326", speed=2e8)
