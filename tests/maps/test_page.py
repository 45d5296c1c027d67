"""The HTML page, clicked on in headless Chromium. Its routes must be those of `vftaws route`."""

import os
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
import shapely
from cli.running import answer, put, put_sites
from maps.networks import hanging, square
from restricted import random_graph

from vftaws_core import Sites, build, load
from vftaws_core.plugin import Marks
from vftaws_euclidean import Euclidean, Globe
from vftaws_simple_polygon import SimplePolygon

BROWSER, DRIVER = shutil.which("chromium") or shutil.which("chromium-browser"), shutil.which("chromedriver")
FLAGS = (
    "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
)


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    if not (BROWSER and DRIVER):
        pytest.skip("needs chromium and chromedriver on PATH")
    webdriver = pytest.importorskip("selenium.webdriver")
    options = webdriver.ChromeOptions()
    options.binary_location = BROWSER
    flags = [*FLAGS.split(), "disable-sync", "window-size=1200,900"]
    flags += ["no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    for flag in [*flags, f"user-data-dir={tmp_path_factory.mktemp('profile')}"]:
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(DRIVER)) as driver:
        yield driver


class Page:
    def __init__(self, browser, path):
        self.browser = browser
        browser.get(Path(path).resolve().as_uri())

    def find(self, selector):
        return self.browser.find_elements("css selector", selector)

    def click(self, site):
        from selenium.webdriver import ActionChains

        actions = ActionChains(self.browser, duration=0)
        actions.w3c_actions.pointer_action.move_to_location(*map(round, self.place(site))).click()
        actions.perform()

    def run(self, script, *arguments):
        return self.browser.execute_script(script, *arguments)

    def place(self, site):
        """Where a site is in the window."""
        script = (
            "const box = frame.getBoundingClientRect(); return [toFrame(net.positions[arguments[0]]), box]"
        )
        point, box = self.run(script, site)
        return np.add(point, (box["left"], box["top"]))

    def color_at(self, x, y):
        """That of the map, at a point of the sheet."""
        script = "paint(); return [...pen.getImageData(...toFrame(arguments[0]), 1, 1).data]"
        return "#{:02x}{:02x}{:02x}".format(*self.run(script, [x, y]))

    def ask(self, a, b, failed=(), failed_links=()):
        script = """const [start, end, failed, links] = arguments;
            const failedLinks = new Map(links.map((link) => [linkKey(...link), link]));
            Object.assign(state, {start, end, failed: new Set(failed), failedLinks});
            update();
            return [element("verdict").textContent, element("direct").textContent,
                Number(element("direct").dataset.value)];"""
        return self.run(script, a, b, failed, failed_links)

    def text(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map((it) => it.textContent)"
        return self.browser.execute_script(script, selector)

    def figure(self, name):
        return float(self.find(f"#{name}")[0].get_attribute("data-value"))

    def assert_shows(self, route):
        assert self.text("#stops li") == route["route"]
        assert self.figure("cost") == pytest.approx(route["cost"], rel=1e-12)
        assert self.figure("stretch") == pytest.approx(route["route_stretch"], rel=1e-6)
        assert self.browser.get_log("browser") == []  # no script error, and no request that was blocked


def put_inputs(space):
    rng = np.random.default_rng(1)
    points = np.array(list(np.ndindex(5, 5))) * 10 + rng.uniform(1, 4, (25, 2))
    if space == "globe":
        return [put_sites("s.csv", points + np.array([160, 20]), rng.random(25) * 1e5, "lon,lat")]
    sites = put_sites("s.csv", points, rng.random(25))
    if space == "region":
        return [sites, "--region", put("r.wkt", (shapely.box(0, 0, 45, 45) - shapely.box(15, 5, 20, 40)).wkt)]
    if space == "terrain":
        heights = "\n".join(" ".join(map(str, row)) for row in rng.integers(0, 12, (6, 6)))
        header = "ncols 6\nnrows 6\nxllcorner -5\nyllcorner -5\ncellsize 10\n"
        return [sites, "--terrain", put("dem.asc", header + heights)]
    return [sites]


@pytest.mark.parametrize("space", ["plane", "globe", "region", "terrain"])
def test_clicks_fail_sites_and_the_route_agrees(browser, space):
    answer("build", *put_inputs(space), "-k", 2, "-o", "net.vftaws", "-o", "map.html")
    page, question = Page(browser, "map.html"), ["route", "net.vftaws", "s1", "s23"]
    page.click(1)
    page.click(23)
    page.assert_shows(first := answer(*question))
    route, failed = first, []
    for _ in range(2):
        failed.append(route["route"][len(route["route"]) // 2])
        page.click(int(failed[-1][1:]))
        page.assert_shows(route := answer(*question, *(f"--fail={site}" for site in failed)))
    assert route["cost"] > first["cost"]
    for site in failed:
        page.click(int(site[1:]))
    page.assert_shows(first)
    assert page.run("return backdrop.naturalWidth > 0") == (space in ("region", "terrain"))
    assert ("GSHHG" in page.text("#credit")[0]) == (space == "globe")


def test_the_page_starts_with_the_failures_that_it_was_given(browser):
    answer("build", *put_inputs("plane"), "-k", 2, "-o", "net.vftaws")
    failures = "--fail-link", "s0", "s1", "--fail", "s5", "--plot", "map.html"
    route = answer("route", "net.vftaws", "s0", "s1", *failures)
    Page(browser, "map.html").assert_shows(route)


def test_without_all_distances_the_stretch_is_shown_as_a_bound(browser, monkeypatch):
    monkeypatch.setattr("vftaws_core._builtin.maps.direct._MOST_TABLED", 10)
    answer("build", *put_inputs("region"), "-o", "net.vftaws")
    route = answer("route", "net.vftaws", "s7", "s12", "--plot", "map.html")
    page = Page(browser, "map.html")
    assert "upper bound" in route["warnings"][0]
    assert page.text("#stretch")[0].startswith("at most")
    assert page.figure("stretch") > route["route_stretch"]
    spanner = load("net.vftaws")
    _, text, direct = page.ask(*spanner.edges[0].tolist())  # a link's length is known
    assert (text[0].isdigit(), direct) == (True, spanner.costs[0])


def restricted(kind):
    rng = np.random.default_rng(2)
    sites = Sites(np.array(list(np.ndindex(5, 5))) * 10 + 2, rng.random(25))
    if kind == "list":
        pairs, lengths = random_graph(rng, 25, 0.2)
        allowed = [(*pair, length) for pair, length in zip(pairs.tolist(), lengths, strict=True)]
        return build(sites, Euclidean(), 1, allowed=allowed, method="greedy")
    wall = SimplePolygon(shapely.box(0, 0, 45, 45) - shapely.box(15, -1, 20, 30))
    space = Euclidean() if kind in ("range", "cables") else wall
    # Many pairs are exactly at the range, and the first kept link is beyond it.
    keep = [(0, 24, 40), (0, 1, 90), (0, 5, 14), (1, 2, 8)] if kind == "cables" else [(0, 24)]
    return build(sites, space, 1, max_length=20, keep=keep, method="greedy")


@pytest.mark.parametrize("kind", ["list", "range", "cables", "table", "bounds"])
def test_a_relative_stretch_is_that_of_route(browser, monkeypatch, kind):
    if kind == "bounds":
        monkeypatch.setattr("vftaws_core._builtin.maps.direct._MOST_TABLED", 10)
    (spanner := restricted(kind)).save("map.html")
    page, rng, bounds = Page(browser, "map.html"), np.random.default_rng(3), 0
    assert "relative" in page.text("#caption")[0]
    for trial in range(24):
        a, b = spanner.edges[trial].tolist() if trial % 3 == 0 else rng.permutation(25)[:2].tolist()
        failed = [site for site in rng.permutation(25)[: trial % 4].tolist() if site not in (a, b)]
        route = spanner.route(a, b, failed, cut := [(a, b)] * (trial % 2))
        verdict, text, direct = page.ask(a, b, failed, cut)
        if not route.sites:
            assert ("No choice" in verdict) == np.isinf(route.direct_cost)
        elif text.startswith("at least"):
            bounds += 1
            assert direct <= route.direct_cost * (1 + 1e-12)
        else:
            assert direct == pytest.approx(route.direct_cost, rel=1e-6)
    assert (bounds > 0) == (kind == "bounds")
    assert browser.get_log("browser") == []


def test_the_direct_cost_is_not_that_of_a_longer_cable(browser):
    build(Sites([(0, 0), (3, 0), (0, 4)]), Euclidean(), keep=[(0, 1, 6)], method="greedy").save("map.html")
    page = Page(browser, "map.html")
    assert (page.ask(0, 1)[2], page.figure("cost"), page.figure("stretch")) == (3, 6, 2)


def test_the_page_says_what_no_links_could_survive(browser):
    hanging().save("map.html")
    page = Page(browser, "map.html")
    assert ["2 pieces" in text for text in page.text("#alerts p")] == [True, False]
    assert "1 site can be cut off by one failure" in page.text("#alerts")[0]
    page.find("#find")[0].send_keys("tail\n")
    assert page.text("#found") == ["tail: 1 link; cut off by the loss of C"]
    assert "No choice of allowed links" in page.ask(0, 4, [2])[0]


def test_the_page_paints_the_colours_of_its_key(browser):
    (spanner := square()).save("map.html", marks=Marks(link_stretches=[1, 1, np.inf, 5]))
    page = Page(browser, "map.html")
    positions, layers = np.array(page.run("return net.positions")), page.run("return net.layers")
    (cutting,) = (layer for layer in layers if layer["label"] == "loss cuts sites off")
    assert page.color_at(*positions[spanner.edges[2]].mean(axis=0)) == cutting["color"]
    assert {"loss cuts sites off", "loss: stretch 4.5 to 9"} < set(page.text("#key li"))


def test_buttons_and_a_pinch_zoom_and_the_scale_bar_follows(browser):
    square().save("map.html")
    page = Page(browser, "map.html")

    def side():
        pixels, bar = np.linalg.norm(page.place(0) - page.place(1)), page.find("#bar")[0].rect["width"]
        assert float(page.text("#length")[0]) * pixels / bar == pytest.approx(10, rel=0.02)
        return pixels

    whole = side()
    for button, factor in (("zoom-in", 2), ("zoom-in", 4), ("zoom-out", 2), ("fit", 1)):
        page.find(f"#{button}")[0].click()
        assert side() == pytest.approx(factor * whole)
    for kind, gap in (("touchStart", 50), ("touchMove", 100), ("touchMove", 150), ("touchEnd", None)):
        fingers = [{"x": 700 + sign * gap, "y": 400, "id": sign + 1} for sign in (-1, 1) if gap]
        browser.execute_cdp_cmd("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    assert side() == pytest.approx(3 * whole)
    assert page.text("#verdict") == ["Choose the two ends of a route."]


def test_a_search_tells_repeated_names_apart(browser):
    names, columns = ["Córdoba", "Lima", "Córdoba"], {"country": ["Spain", "Peru", "<i>Argentina"]}
    sites = Sites([(-4.8, 37.9), (-77, -12), (-64.2, -31.4)], names=names, columns=columns)
    build(sites, Globe(), 0, method="greedy").save("map.html")
    page = Page(browser, "map.html")
    page.find("#find")[0].send_keys("cordoba\n")
    assert page.text("#matches small") == ["Spain, at (-4.8, 37.9)", "<i>Argentina, at (-64.2, -31.4)"]
    page.find("#matches button")[1].click()
    assert page.text("#found")[0].startswith("Córdoba#2: <i>Argentina")
    frame = page.find("#frame")[0].rect
    middle = [frame["x"] + frame["width"] / 2, frame["y"] + frame["height"] / 2]
    assert page.place(2) == pytest.approx(middle, abs=1)
    page.find("#start")[0].send_keys("Oslo")
    assert page.text("#matches") == ["No site has this name."]


def test_names_stay_text_and_a_cut_is_reported(browser):
    names = ["</script><img src=x onerror=alert(1)>", "<!--$js & 北京", "C"]
    build(Sites([(0, 0), (1, 0), (2, 0)], names=names), Euclidean(), faults=0).save("map.html")
    page = Page(browser, "map.html")
    page.click(0)
    page.find("#end")[0].send_keys("C\t")
    assert (page.text("#stops li"), page.find("img")) == (names, [])
    page.click(1)
    assert page.text("#verdict")[0].startswith("No route is left.")
    assert browser.get_log("browser") == []


def test_the_page_refers_to_nothing_outside_itself():
    answer("build", *put_inputs("region"), "-o", "map.html")
    text = Path("map.html").read_text(encoding="utf-8")
    assert "default-src 'none'" in text
    assert "://" not in text


def test_the_page_serves_demands_and_lists_their_backups(browser):
    flags = [
        "--gateways",
        "s0,s24",
        "--optional",
        "s7,s12,s17",
        "--max-hops",
        "4",
        "--max-length",
        "25",
        "-t",
        "inf",
        "--effort",
        "0",
    ]
    answer("build", *put_inputs("plane"), *flags, "-o", "net.vftaws", "-o", "map.html")
    page = Page(browser, "map.html")
    page.click(4)
    page.assert_shows(first := answer("route", "net.vftaws", "s4", "--backups"))
    assert [it.partition(" (")[0].split(" > ") for it in page.text("#spares button")] == [
        it["route"] for it in first["backups"]
    ]
    page.find("#pick-fail")[0].click()
    page.click(int((lost := first["route"][1])[1:]))
    page.assert_shows(after := answer("route", "net.vftaws", "s4", "--backups", "--fail", lost))
    assert "within the limits (demand 1)" in page.text("#verdict")[0]
    assert len(page.find("#spares .broken")) == sum(not it["whole"] for it in after["backups"]) > 0
    assert "promised nothing" in page.ask(3, 4)[0]


def test_on_roads_the_page_counts_no_junction_as_a_hop(browser):
    put("roads.wkt", "LINESTRING (0 0, 300 0, 300 300, 0 300, 0 0)")
    sites = put_sites("s.csv", [(100, -9), (309, 100), (100, 309)])
    answer("build", sites, "--along", "roads.wkt", "--max-hops", 1, "-o", "net.vftaws", "-o", "map.html")
    page = Page(browser, "map.html")
    assert page.ask(0, 2, [1])[0] == "1 hop, within the limits (demand 1)."
    assert page.figure("cost") == answer("route", "net.vftaws", "s0", "s2", "--fail", "s1")["cost"]
    assert page.ask(0, 2, [])[0] == "1 hop, within the limits (demand 1)."


def click_between(page, a, b):
    from selenium.webdriver import ActionChains

    actions = ActionChains(page.browser, duration=0)
    middle = (page.place(a) + page.place(b)) / 2
    actions.w3c_actions.pointer_action.move_to_location(*map(round, middle)).click()
    actions.perform()


def put_plan():
    """A to C goes by B, and else by D. Both links at B lie in one duct."""
    sites = put(
        "s.csv", "name,x (km),y (km),delay (ms)\nA,0,0,0.1\nB,100,20,0.1\nC,200,0,0.1\nD,100,-90,0.1\n"
    )
    links = put("l.csv", "source,target,duct\nA,B,north\nB,C,north\nA,D,\nD,C,\n")
    flags = "--among", "A,C", "--max-cost", "2ms", "--risks", "duct", "-t", "inf"
    answer("build", sites, "--keep", links, "--allowed", links, *flags, "-o", "net.vftaws", "-o", "map.html")


def test_a_click_fails_a_link_or_a_risk_and_shows_the_route_that_takes_over(browser):
    put_plan()
    page, question = Page(browser, "map.html"), ["route", "net.vftaws", "A", "C"]
    click_between(page, 0, 1)
    page.assert_shows(route := answer(*question, "--fail-link", "A", "B"))
    assert page.text("#cost") + page.text("#limit") == [f"{1000 * route['cost_seconds']:.6g} ms", "2 ms"]
    click_between(page, 0, 1)
    page.assert_shows(answer(*question))
    page.find("#risk-list button")[0].click()
    page.assert_shows(answer(*question, "--fail-risk", "north"))
    assert "The promise covers" not in page.text("#verdict")[0]
    click_between(page, 2, 3)
    assert page.text("#verdict") == ["No route is left. The promise covers 1 of these 2 failures."]


def test_on_a_phone_a_tap_fails_a_link_and_the_answer_is_in_sight(browser):
    put_plan()
    screen = {"width": 360, "height": 640, "deviceScaleFactor": 2, "mobile": True}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
    try:
        page = Page(browser, "map.html")
        x, y = ((page.place(1) + page.place(2)) / 2).tolist()
        for kind, fingers in (("touchStart", [{"x": x, "y": y + 6}]), ("touchEnd", [])):
            browser.execute_cdp_cmd("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
        assert page.text("#stops li") == ["A", "D", "C"]
        assert page.run("return document.documentElement.scrollWidth") == 360
        assert page.run("return element('limit').getBoundingClientRect().bottom") < 640
    finally:
        browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})


def test_a_control_steps_through_the_levels(browser):
    answer(
        "build", *put_inputs("region"), "--method", "paper", "--steps", "-o", "net.vftaws", "-o", "map.html"
    )
    page, construction = Page(browser, "map.html"), load("net.vftaws").construction
    for depth in range(construction.levels):
        links = sum(len(it.links) for it in construction.steps if it.depth == depth)
        assert re.fullmatch(f"Level {depth}: .*, {links} links", page.text("#level-title")[0])
        assert ("portal" in page.text("#key li")) == (depth < construction.levels - 1)
        page.find("#level")[0].send_keys("\ue014")  # the arrow to the right
    assert page.text("#level-title") == ["The finished network"]
    assert browser.get_log("browser") == []


def test_the_title_and_the_backups_come_before_the_controls(browser):
    put_plan()
    page = Page(browser, "map.html")
    page.ask(0, 2)
    tops = [page.find(f"#{it}")[0].rect["y"] for it in ("caption", "stops", "backups", "risks", "key")]
    assert tops == sorted(tops)
    page.run("net.demands[0].maxCost = 100")
    assert page.ask(0, 2)[0] == "The route misses its limit of 0.5 ms (demand 1)."


def test_emptying_the_end_gives_the_route_to_a_gateway(browser):
    sites = put_sites("s.csv", [(0, 0), (1, 0), (4, 0)])
    answer("build", sites, "--gateways", "s1,s2", "--method", "greedy", "-o", "map.html")
    page = Page(browser, "map.html")
    assert "s0 is promised a route to a gateway" in page.ask(0, 2)[0]
    assert page.text("#spares li") == []
    page.find("#end")[0].clear()
    assert page.text("#stops li") == ["s0", "s1"]


def names_on(page):
    script = """const names = [];
        pen.fillText = (name) => names.push(name);
        paint();
        return names;"""
    return page.run(script)


def test_the_ends_of_a_new_link_are_named_in_a_crowd(browser):
    points = [(x, y) for x in range(12) for y in range(12)]
    sites = Sites([*points, (150, 0)], names=[f"site {it}" for it in range(145)])
    kept = [(site, site + 1) for site in range(143)]
    spanner = build(sites, Euclidean(), 0, 1e6, method="greedy", keep=kept)
    spanner.save("map.html")
    assert names_on(Page(browser, "map.html"))[:2] == ["site 132", "site 144"]


def test_a_level_has_no_names_until_few_sites_are_in_view(browser):
    sites = put_sites("s.csv", np.random.default_rng(0).random((30, 2)))
    answer("build", sites, "--method", "paper", "--steps", "-o", "map.html")
    page = Page(browser, "map.html")
    assert names_on(page) == []
    page.run("move(2)")
    assert names_on(page)
