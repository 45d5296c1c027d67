"""What the commands print can be read without the manual."""

import csv
from pathlib import Path

import pytest
from cli.running import answer, put, put_sites, refusal, vftaws

SQUARE = "name,x (km),y (km),delay (ms)\nA,0,0,0.1\nB,30,0,0.1\nC,30,40,0.1\nD,0,40,0.1\n"
QUICK = "--method", "greedy"


def test_a_pair_with_no_demand_points_to_the_gateways():
    answer("build", put("s.csv", SQUARE), "--gateways", "A,B", *QUICK, "-o", "n.vftaws")
    for ends in ("CA", "AC"):
        printed = vftaws("route", "n.vftaws", *ends, "--backups").out
        assert "but C is promised a route to any of A, B" in printed
        assert "if you leave out A" in printed
        assert "none, as no route is promised between these ends" in printed
    assert "so it is promised nothing" in vftaws("route", "n.vftaws", "A", "B").out


def test_the_summary_names_a_few_new_links():
    kept = put("l.csv", "source,target\nA,B\nB,C\nC,D\n")
    printed = vftaws("build", put("s.csv", SQUARE), "--keep", kept, "-k", 1, "-t", 9).out
    assert "A - D: 40 km" in printed
    assert "4 links (1.00 a site); no network with this promise has fewer" in printed


def test_the_summary_gives_only_the_length_of_many_new_links():
    sites = put("s.csv", "name,x (km),y (km)\n" + "".join(f"s{x},{2 * x},0\n" for x in range(12)))
    printed = vftaws("build", sites, "--keep", put("l.csv", "source,target\ns0,s1\n"), "-k", 0, *QUICK).out
    assert "their total length is 20 km" in printed
    assert "s1 - s2" not in printed


def test_a_table_of_backups_has_times_and_calls_its_failures_examples():
    answer("build", put("s.csv", SQUARE), "--among", "A,B", *QUICK, "-o", "n.vftaws")
    answer("route", "n.vftaws", "--backups", "-o", "b.csv")
    first, second = csv.DictReader(Path("b.csv").read_text().splitlines())
    assert list(first)[-1] == "cost (ms)"
    assert float(first["cost (ms)"]) == pytest.approx(0.1 + 30 / 200 + 0.1)
    assert second["needed after the loss of"] == "for example, the link A - B"


def test_a_price_per_km_says_what_it_takes_bare_coordinates_for():
    found = answer("build", put_sites("s.csv", [(0, 0), (500, 0)]), "--price-per-km", 10)
    assert found["price"] == 5
    assert "the coordinates have no unit, so --price-per-km takes them as metres" in found["warnings"][0]


def test_plot_says_that_it_has_not_checked_a_stricter_promise():
    answer("build", put("s.csv", SQUARE), *QUICK, "-o", "n.vftaws")
    (note,) = answer("plot", "n.vftaws", "-k", 2, "-o", "l.csv")["warnings"]
    assert "`vftaws verify n.vftaws -k 2` checks it" in note
    assert answer("plot", "n.vftaws", "-k", 0, "-o", "l.csv")["warnings"] == []


def test_the_steps_take_no_other_promise():
    answer("build", put("s.csv", SQUARE), "--method", "paper", "-o", "n.vftaws")
    assert refusal("plot", "n.vftaws", "-t", 6, "--steps", "-o", "s.png").endswith("leave out -t\n")


@pytest.mark.parametrize(
    ("length", "flags", "is_noted"),
    [
        (45, (), True),
        (30, (), False),
        (45, ("--ignore-lengths",), False),
        (45, ("--allowed", "l.csv"), False),
    ],
)
def test_compare_notes_cables_beside_straight_links(length, flags, is_noted):
    links = put("l.csv", f"source,target,length (km)\nA,B,{length}\nC,D,{length}\n")
    found = answer("compare", put("s.csv", SQUARE), "--links", links, "-k", 0, "-t", 3, *QUICK, *flags)
    notes = [it for it in found["warnings"] if "--allowed, or pass --ignore-lengths" in it]
    assert ["1.5 times the distances" in it for it in notes] == [True] * is_noted


def test_compare_leaves_out_a_method_that_serves_no_demands():
    flags = "--among", "A,C", "--method", "greedy,paper", "-k", 1, "-t", "5,inf"
    found = answer("compare", put("s.csv", SQUARE), *flags)
    assert [it["method"] for it in found["networks"]] == ["greedy", "greedy"]
    assert "the method 'paper' is left out" in found["warnings"][-1]
