"""Units in options and in headings."""

import numpy as np
import pytest

from vftaws_core import Frame, InputError, Sites, read_allowed
from vftaws_core._geo.units import as_speed, stated_unit
from vftaws_core.plugin import as_length

US_FOOT = 1200 / 3937


@pytest.mark.parametrize(
    ("text", "system", "length"),
    [
        ("30km", "EPSG:4326", 30_000),
        (" 30 Kilometers", "EPSG:32630", 30_000),
        ("100 ft", "EPSG:32630", 30.48),
        ("1e2ftUS", "EPSG:2263", 100),
        ("3 m", "EPSG:2263", 3 / US_FOOT),
        ("2 fathoms", "EPSG:4326", 3.6576),
        ("2 dm", "EPSG:4326", 0.2),
        ("500m", Frame(None, None, "km"), 0.5),
        ("12.5", "EPSG:2263", 12.5),
        (7, None, 7),
    ],
)
def test_lengths(text, system, length, caplog):
    assert as_length(text, system) == pytest.approx(length, rel=1e-12)
    assert not caplog.messages


def test_a_plane_is_not_taken_for_metres_in_silence(caplog):
    assert as_length("2km", None) == 2000
    assert "taken as metres" in caplog.text


@pytest.mark.parametrize("text", ["", "km", "-1m", "nan", "3 parsecs", "5ms", "1,5 km", "3 m/s", True, None])
def test_what_is_no_length(text):
    with pytest.raises(InputError, match="the range"):
        as_length(text, "EPSG:4326", "the range")


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        ("Delay [km]", "km"),
        ("latency_ms", "ms"),
        ("latencyMs", "ms"),
        ("Delay (µs)", "µs"),
        ("delay in Milliseconds", "ms"),
        ("z_ftUS", "US survey foot"),
        ("height (m above sea level)", "m"),
        ("delay (one way, ms)", "ms"),
        ("weight (kg)", "kg"),
        ("weight", None),
        ("h", None),
    ],
)
def test_headings(heading, unit):
    found = stated_unit(heading)
    assert getattr(found, "name", found) == unit


def test_speeds():
    texts = ["fibre", "Radio", "200 km/ms", "36km/h", "0.5c", "3 metres per second"]
    assert [as_speed(text) for text in texts] == pytest.approx([2e8, 299_792_458, 2e8, 10, 149_896_229, 3])
    for text in ("200", "0 km/s", "5 km", "5 s/km", "fast"):
        with pytest.raises(InputError, match="with its unit"):
            as_speed(text)


def test_the_lengths_of_links(tmp_path):
    path = tmp_path / "links.csv"
    path.write_text("from,to,Length (km)\nC,B,2\nA,C,\nA,B,4\nB,C,3\n")
    sites = Sites([(0, 0), (0, 0.01), (0.01, 0)], names="ABC", crs="EPSG:4326")
    np.testing.assert_array_equal(read_allowed(path, sites), [(0, 1, 4000), (0, 2, np.nan), (1, 2, 2000)])
    path.write_text("from,to\nA,B\n")
    np.testing.assert_array_equal(read_allowed(path, sites), [(0, 1, np.nan)])


def test_as_length_takes_its_documented_keywords():
    assert as_length("30km", crs="EPSG:32630", name="the range") == 30_000
