"""What a notebook shows of a network."""

import sys
from xml.dom import minidom

import numpy as np
import pytest
from maps.networks import hanging

from vftaws_core import Sites, Spanner
from vftaws_euclidean import Euclidean, Globe


def parsed(spanner):
    return minidom.parseString(spanner._repr_html_().replace("<br>", "<br/>"))


def test_users_text_stays_text_and_matplotlib_is_not_needed(monkeypatch):
    class Odd(Globe):
        def __repr__(self):
            return "<script>1</script>"

    for name in ["matplotlib", *(name for name in sys.modules if name.startswith("matplotlib."))]:
        monkeypatch.setitem(sys.modules, name, None)
    names = ["</title><img src=x>", "a & 'b'"]
    page = parsed(Spanner.from_edges(Sites([(0, 50), (9, 45)], names=names), Odd(), [(0, 1)]))
    assert [title.firstChild.data for title in page.getElementsByTagName("title")] == names
    assert page.getElementsByTagName("script") == page.getElementsByTagName("img") == []


def test_the_summary_says_what_the_promise_leaves_out():
    text = hanging()._repr_html_()
    assert all(words in text for words in ("<b>6 sites, 5 links</b>", "allowed links", "2 pieces", "cut off"))


@pytest.mark.parametrize(("count", "dots"), [(0, 0), (1, 1), (10_001, 0)])
def test_only_a_network_of_a_fitting_size_is_drawn(count, dots):
    spanner = Spanner.from_edges(Sites(np.arange(count, dtype=float)[:, None]), Euclidean(), [])
    assert len(parsed(spanner).getElementsByTagName("circle")) == dots
