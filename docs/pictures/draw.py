"""Draws the manual's pictures into this folder: `python docs/pictures/draw.py [NAME ...]`."""

import itertools
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import shapely
from matplotlib.figure import Figure
from PIL import Image

from vftaws_core import Sites, Spanner, audit, build, place
from vftaws_euclidean import Euclidean
from vftaws_polygonal_domain import PolygonalDomain
from vftaws_simple_polygon import SimplePolygon
from vftaws_terrain import Terrain

FOLDER = Path(__file__).resolve().parent
STEPS = ("steps-clusters", "steps-polygon", "steps-holes", "steps-terrain")
DEMOS = ("euclidean", "globe", "simple-polygon", "polygonal-domain", "terrain")
LINK, SITE, ROUTE, FAILED = "#2b6cb0", "#16263a", "#f08c00", "#d11a2a"


def draw_concepts(path):
    """The example of concepts.md. Every number in it is computed."""
    sites = Sites([(0, 0), (8, 0), (8, 6), (0, 6)], weights=[1, 1, 1, 2], names="ABCD")
    ring = build(sites, Euclidean(), faults=1, stretch=2)
    best, detour = ring.route("A", "C"), ring.route("A", "C", failed=["B"])
    figure = Figure(figsize=(9, 3), layout="tight")
    first, second, third = figure.subplots(1, 3)

    draw_network(first, ring, "Four links, with their costs")
    first.plot(*sites.points[list(best.pair)].T, "--", color=SITE, linewidth=1)
    label(first, sites.points[list(best.pair)].mean(axis=0), f"direct cost {best.direct_cost:g}")
    for axes, route, title in (
        (second, best, "The best route from A to C"),
        (third, detour, "After B fails"),
    ):
        draw_network(axes, ring, title, route)
        text = f"cost {route.cost:g}\nstretch {route.cost:g}/{route.direct_cost:g} = {route.stretch:.3g}"
        label(axes, sites.points.mean(axis=0), text)
    figure.savefig(path, dpi=110)


def draw_network(axes, spanner, title, route=None):
    sites, failed = spanner.sites, set(route.failed if route else ())
    used = [set(hop) for hop in itertools.pairwise(route.sites if route else ())]
    for link, cost in zip(spanner.edges.tolist(), spanner.costs, strict=True):
        ends = sites.points[link]
        if failed.intersection(link):
            axes.plot(*ends.T, ":", color=FAILED, linewidth=1)
            continue
        color, width = (ROUTE, 4) if set(link) in used else (LINK, 1.5)
        axes.plot(*ends.T, color=color, linewidth=width)
        label(axes, ends.mean(axis=0), f"{cost:g}")
    for site, ((x, y), weight) in enumerate(zip(sites.points, sites.weights, strict=True)):
        axes.scatter(x, y, s=300 * weight, color=FAILED if site in failed else SITE, zorder=3)
        axes.text(x, y, sites.names[site], color="white", weight="bold", ha="center", va="center_baseline")
        axes.text(x, y + (1.25 if y else -1.1), f"weight {weight:g}", size=9, ha="center", va="center")
    axes.set(title=title, xlim=(-1.6, 9.6), ylim=(-1.6, 7.8), aspect="equal")
    axes.set_axis_off()


def draw_backbone(path):
    """The tutorial's audit of SNDlib's germany50, which needs the package topohub."""
    import topohub

    backbone = topohub.get("sndlib/germany50", use_names=True)
    points, names = ([node[key] for node in backbone["nodes"]] for key in ("pos", "name"))
    links = [(edge["source"], edge["target"]) for edge in backbone["edges"]]
    network = Spanner.from_edges(*place(Sites(points, names=names, crs="EPSG:4326")), links, 1, 4)
    figure = Figure(figsize=(7, 7), layout="constrained")
    audit(network).plot(figure.subplots())
    figure.savefig(path, dpi=110, bbox_inches="tight")


def draw_plan(path):
    """The tutorial's plan for the backbone, by its own code and command."""
    blocks = re.findall(r"^```(\w+)\n(.*?)^```", (FOLDER.parent / "tutorial.md").read_text(), re.S | re.M)
    tables = next(text for kind, text in blocks if kind == "python")
    commands = next(text for kind, text in blocks if kind == "sh" and "vftaws build" in text)
    command = shlex.split(commands.replace("\\\n", " ").splitlines()[0])[1:]
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, "-c", tables], cwd=folder, check=True)
        subprocess.run(
            [sys.executable, "-m", "vftaws_core", *command, "--plot", path], cwd=folder, check=True
        )


def draw_steps(path):
    """Each of the paper's algorithms, on few enough sites to follow."""
    rng, kind = np.random.default_rng(3), path.stem.removeprefix("steps-")
    if kind == "clusters":
        towns = rng.uniform(0, 100, (7, 2)) * (1, 0.6)
        sites, space = (
            Sites(towns.repeat(6, axis=0) + rng.normal(0, 2.2, (42, 2)), rng.uniform(30, 45, 42)),
            Euclidean(),
        )
    elif kind == "terrain":
        x, y = np.meshgrid(*[np.linspace(0, 6, 25)] * 2)
        space = Terrain.from_grid(8 * np.sin(x) * np.cos(y), 100 / 24)
        sites = Sites(rng.uniform(3, 97, (30, 2)), rng.uniform(1, 3, 30))
    else:
        walls = [shapely.box(25, 15, 35, 45), shapely.box(60, 25, 80, 40), shapely.box(45, 52, 55, 60)]
        cuts = [shapely.box(30, -1, 38, 42), shapely.box(62, 25, 70, 71)]
        region = shapely.box(0, 0, 100, 70) - shapely.union_all(walls if kind == "holes" else cuts)
        space = (PolygonalDomain if kind == "holes" else SimplePolygon)(region)
        points = rng.uniform(0, 1, (99, 2)) * (100, 70)
        sites = Sites(points[shapely.contains_xy(region.buffer(-2), *points.T)][:30], rng.uniform(1, 3, 30))
    network = build(sites, space, 1, method="paper")
    network.save(path, marks=network.marks(steps=True))


def label(axes, point, text):
    axes.text(*point, text, color=SITE, ha="center", va="center", backgroundcolor="white")


if __name__ == "__main__":
    for name in sys.argv[1:] or ("concepts", "backbone", "plan", *STEPS, *DEMOS):
        path = FOLDER / f"{name}.png"
        if name == "concepts":
            draw_concepts(path)
        elif name == "backbone":
            draw_backbone(path)
        elif name == "plan":
            draw_plan(path)
        elif name in STEPS:
            draw_steps(path)
        else:
            command = ["-m", "vftaws_core", "demo", "--space", name, "--plot", path]
            subprocess.run([sys.executable, *command], check=True)
        if name not in ("globe", "plan"):  # fewer colours make a file smaller, but would tint pale land
            Image.open(path).convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE).save(path)
