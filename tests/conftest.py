"""Keeps the tests within four minutes. `pytest --long` lifts both savings."""

import pytest

from vftaws_core._builtin.thinning import allowance

_SHARE = 1 / 16  # of the default search


def pytest_addoption(parser):
    parser.addoption("--long", action="store_true", help="all cases of each campaign, and the full search")


def pytest_collection_modifyitems(config, items):
    """Of a test that is marked `campaign(n)`, every n-th case runs."""
    if config.getoption("--long"):
        return
    seen, left_out = {}, []
    for item in items:
        if mark := item.get_closest_marker("campaign"):
            seen[item.function] = number = seen.get(item.function, -1) + 1
            left_out += [item] * bool(number % mark.args[0])
    config.hook.pytest_deselected(items=left_out)
    items[:] = [it for it in items if it not in left_out]


@pytest.fixture(autouse=True)
def _a_short_search(request, monkeypatch):
    """Thinning anneals for a second or more. Only a test of how few links it finds needs that."""
    if not (request.config.getoption("--long") or request.node.get_closest_marker("full_search")):
        steps = {sites: _SHARE * count for sites, count in allowance.STEPS_FOR_SITES.items()}
        monkeypatch.setattr(allowance, "STEPS_FOR_SITES", steps)
