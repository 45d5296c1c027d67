"""Small seeded problems with demands, and a brute force for them that lists every route and every fault set.

It reads the arguments as a user gives them, and shares nothing with vftaws.
"""

import functools
import itertools
import math

import numpy as np

from vftaws_core import Demand, Prices, Sites, Spanner, build
from vftaws_euclidean import Euclidean

SLACK = 1 + 1e-9


class Plan:
    """The arguments of `build`, with sites as indices and links as sorted pairs."""

    def __init__(self, points, weights, faults, stretch, **keywords):
        self.sites, self.faults, self.stretch = Sites(points, weights), faults, stretch
        self.keywords = {key: it for key, it in keywords.items() if it is not None}
        self.demands, self.optional = keywords["demands"], keywords.get("optional") or []
        self.kept, self.risks = keywords.get("keep") or {}, keywords.get("risks") or {}
        allowed, reach = keywords.get("allowed"), keywords.get("max_length") or math.inf
        pairs = itertools.combinations(range(len(points)), 2)
        straight = {(a, b): math.dist(points[a], points[b]) for a, b in pairs}
        offered = {it: length for it, length in (allowed or straight).items() if length <= reach}
        self.lengths = offered | self.kept
        self.yardsticks = self.lengths if allowed else self.kept | offered

    def build(self, **more):
        return build(self.sites, Euclidean(), self.faults, self.stretch, **self.keywords | more)

    def network(self, links):
        """Any links, which must include the kept ones, with the same promise."""
        keywords = {key: it for key, it in self.keywords.items() if key not in ("keep", "max_degree")}
        edges = {link: self.lengths[link] for link in links}
        return Spanner.from_edges(self.sites, Euclidean(), edges, self.faults, self.stretch, **keywords)

    def requests(self):
        required = [site for site in range(len(self.sites)) if site not in self.optional]
        for demand in self.demands:
            among = demand.among or required
            if demand.to:
                yield from ((demand, source, demand.to) for source in among if source not in demand.to)
            else:
                yield from ((demand, a, (b,)) for a, b in demand.pairs or itertools.combinations(among, 2))

    def routes(self, source, targets, hops):
        """Each simple route over all the links, as its sites and links, its cost, and its yardstick."""
        stack, weights = [(source,)], self.sites.weights
        while stack:
            stops = stack.pop()
            links = [tuple(sorted(it)) for it in itertools.pairwise(stops)]
            if stops[-1] in targets:
                delays = sum(weights[a] + weights[b] for a, b in links)
                costs = (delays + sum(it[link] for link in links) for it in (self.lengths, self.yardsticks))
                yield {*stops, *links}, *costs
            elif len(links) < (hops or math.inf):
                steps = (link for link in self.lengths if stops[-1] in link)
                stack += [(*stops, far) for link in steps if (far := sum(link) - stops[-1]) not in stops]

    def good_routes(self, demand, source, targets, routes, gone):
        """Those that keep the promise once these sites and links are gone, or None if nothing is promised."""
        left = [it for it in routes if gone.isdisjoint(it[0])]
        has_limit = demand.max_cost is not None or demand.max_hops is not None
        if source in gone or gone.issuperset(targets) or not (left or has_limit):
            return None
        stretch, budget = (
            demand.stretch or self.stretch,
            math.inf if demand.max_cost is None else demand.max_cost,
        )
        if stretch < math.inf and left:
            budget = min(budget, stretch * min(it[2] for it in left))
        return [parts for parts, cost, _ in left if cost <= budget * SLACK]

    def outages(self, demand):
        """The sites and links that each set of faults takes."""
        faults = [{it} for it in (*range(len(self.sites)), *self.lengths)] + list(
            map(set, self.risks.values())
        )
        for size in range((self.faults if demand.faults is None else demand.faults) + 1):
            yield from (set().union(*chosen) for chosen in itertools.combinations(faults, size))

    @functools.cached_property
    def conditions(self):
        """Sets of masks of links. A network keeps the promise if it has all the links of one mask of each."""
        found = set()
        for demand, source, targets in self.requests():
            routes = list(self.routes(source, targets, demand.max_hops))
            masks = {id(parts): self.mask(parts) for parts, _, _ in routes}
            for gone in self.outages(demand):
                if (good := self.good_routes(demand, source, targets, routes, gone)) is not None:
                    found.add(frozenset(masks[id(it)] for it in good))
        return found

    def mask(self, links):
        return sum(1 << at for at, link in enumerate(self.lengths) if link in links)

    def holds(self, links):
        built = self.mask(set(links))
        return all(any(mask & built == mask for mask in masks) for masks in self.conditions)

    def hopeless(self):
        """What messages call the demands that no links can serve."""
        names = set()
        for demand, source, targets in self.requests():
            routes = list(self.routes(source, targets, demand.max_hops))
            if [] in (self.good_routes(demand, source, targets, routes, it) for it in self.outages(demand)):
                names.add(f"demand {[id(it) for it in self.demands].index(id(demand)) + 1}")
        return names

    def price(self, links):
        prices, new = self.keywords["prices"], [link for link in links if link not in self.kept]
        sites = set(self.optional).intersection(itertools.chain(*links)).difference(*self.kept)
        of_links = (
            prices.links.get(it, prices.per_link + prices.per_length * self.lengths[it]) for it in new
        )
        return sum(of_links) + sum(prices.sites.get(site, prices.per_site) for site in sites)

    def least_price(self):
        """Of all the networks that keep the promise and any cap, or inf if there is none."""
        links, every = list(self.lengths), np.arange(1 << len(self.lengths))
        every = every[every & self.mask(self.kept) == self.mask(self.kept)]
        for masks in sorted(self.conditions, key=len):
            every = every[np.any([every & mask == mask for mask in masks] or [every < 0], axis=0)]
        has = every[:, None] >> np.arange(len(links)) & 1
        degrees = has @ [[site in link for site in range(len(self.sites))] for link in links]
        base = self.keywords["prices"]
        of_links = [
            0 if it in self.kept else base.links.get(it, base.per_link + base.per_length * self.lengths[it])
            for it in links
        ]
        new_sites = set(self.optional).difference(*self.kept)
        of_sites = [base.sites.get(it, base.per_site) * (it in new_sites) for it in range(len(self.sites))]
        prices = has @ of_links + (degrees > 0) @ np.array(of_sites, float)
        return prices[degrees.max(axis=1) <= self.keywords.get("max_degree", math.inf)].min(initial=math.inf)


def links_of(spanner):
    return list(map(tuple, spanner.edges.tolist()))


def random_plan(seed, count=None, listed=None, risks=True):
    """Every kind of demand, limit, weight, restriction and kept link, mixed."""
    rng = np.random.default_rng(seed)
    count = count or int(rng.integers(3, 7))
    points = rng.integers(0, 3, (count, 2)) if rng.random() < 0.25 else 3 * rng.random((count, 2))
    weights = rng.choice([0, 0, 0.1, 1]) * rng.integers(0, 3, count)
    pairs = list(itertools.combinations(range(count), 2))

    def some(items, size):
        return [items[at] for at in sorted(rng.permutation(len(items))[:size])]

    def maybe(chance, value):
        return value if rng.random() < chance else None

    def stated(links, factors):
        return {(a, b): math.dist(points[a], points[b]) * rng.choice(factors) for a, b in links}

    optional = some(range(count), rng.integers(0, count - 1) // rng.integers(1, 3))
    required = [site for site in range(count) if site not in optional]

    def demand():
        ends = rng.permutation(required).tolist()
        cut = int(rng.integers(1, min(len(ends), 4)))
        kinds = [{}, {"among": ends[: cut + 1]}, {"to": ends[:cut]}, {"to": ends[:cut], "among": ends[-1:]}]
        kinds.append({"pairs": [ends[:2], ends[-2:]]})
        return Demand(
            **kinds[rng.integers(len(kinds))],
            max_cost=maybe(0.3, rng.uniform(2, 9) + 4 * weights.max()),
            max_hops=maybe(0.3, int(rng.choice([1, 2, 2, 3, 3, 4, 9]))),
            faults=maybe(0.25, int(rng.integers(3))),
            stretch=maybe(0.25, rng.choice([1, 1.5, 3, math.inf])),
        )

    allowed = stated(some(pairs, listed or max(int(0.75 * len(pairs)), 2)), [1, 1, 1.4, 2])
    members = [*range(count), *pairs, *pairs]
    return Plan(
        points,
        weights,
        int(rng.choice([0, 1, 1, 2])),
        rng.choice([1, 1.2, 2, 4.5, math.inf]),
        demands=[demand() for _ in range(rng.integers(1, 3))],
        optional=optional or None,
        allowed=allowed if listed else maybe(0.5, allowed),
        max_length=None if listed else maybe(0.25, rng.uniform(1.5, 3)),
        keep=maybe(
            0.4, stated(some(list(allowed) if listed else pairs, rng.integers(1, 4)), [1, 1, 0.8, 1.5])
        ),
        risks=maybe(0.3 * risks, {name: some(members, rng.integers(2, 5)) for name in "ab"}),
        prices=Prices(
            per_length=rng.choice([0, 1, 10]),
            per_link=rng.choice([0, 1, 3]),
            per_site=rng.choice([0, 2, 20]),
            links={link: rng.choice([0, 0.5, 30]) for link in some(pairs, rng.integers(3))},
            sites={site: rng.choice([0, 9]) for site in some(optional, 1)},
        ),
    )
