"""Public data from ../shared/data, where that folder lies beside the checkout."""

import pytest
from cli.running import SHARED, answer, lengths_in, needs_shared

pytestmark = needs_shared


def test_both_outlines_of_great_britain_give_the_same_lengths():
    places = SHARED / "points/great_britain_places.csv"
    metric, lonlat = (
        ("--region", SHARED / f"simple/great_britain_{kind}.geojson") for kind in ("m", "lonlat")
    )
    answer("build", places, *metric, "-k", 2, "-o", "metric.csv")
    answer("plot", places, *lonlat, "--links", "metric.csv", "-o", "lonlat.csv")
    assert lengths_in("lonlat.csv") == pytest.approx(lengths_in("metric.csv"), rel=0.005)


def test_the_worlds_places_with_their_repeated_names_are_proven_from_csv():
    places = SHARED / "points/world_places.csv"
    built = answer("build", places, "-k", 2, "-o", "links.csv")
    checked = answer("verify", places, "--links", "links.csv", "-k", 2)
    assert (checked["sites"], checked["links"], checked["proven"]) == (7343, built["links"], True)
