// The routes of demands: to any gateway, and within a number of hops.

const junctions = new Set(net.junctions);
const hopsOf = (stops) => stops.slice(1).filter((site) => !junctions.has(site)).length;
const looseness = (demand) => [demand.maxHops, demand.maxCost, demand.stretch].map((limit) => limit ?? Infinity);

/** The strictest demand, or else one whose limit is missed, on a pair, or on a site and its gateways if there is no `end`. */
function demandOn(start, end) {
  const isOn = ({ among, to, pairs }) => {
    if (end === undefined) return to.length && among.includes(start);
    const from = (a, b) =>
      (among.includes(a) && (to.length ? to.length === 1 && to[0] === b : among.includes(b))) ||
      pairs.some((pair) => pair[0] === a && pair[1] === b);
    return from(start, end) || from(end, start);
  };
  const order = (a, b) => looseness(a).map((limit, at) => limit - looseness(b)[at]).find(Boolean) ?? 0;
  const isMissed = (demand, route = serve(demand, start, end)) => !route || missedLimits(demand, route).length;
  const found = net.demands.filter(isOn).sort(order);
  return (found.length > 1 && found.find((demand) => isMissed(demand))) || found[0];
}

/** The cheapest route to any of the `ends` in so many hops, or null. It goes one hop further in each round. */
function cheapestWithin(start, ends, stepsFrom, hops) {
  const best = new Map([[start, { cost: 0, site: start }]]);
  for (let round = 0, front = [...best.values()]; round < hops && front.length; round++) {
    const reached = new Map();
    for (const before of front) {
      if (junctions.has(before.site) && best.get(before.site) !== before) continue;
      stepsFrom(before.site, (site, step, link) => {
        const cost = before.cost + step;
        if (cost >= (best.get(site)?.cost ?? Infinity) || !isUp(before.site, site)) return;
        best.set(site, { cost, site, link, before });
        if (junctions.has(site)) front.push(best.get(site)); // which is no hop, so this round goes on
        else reached.set(site, best.get(site));
      });
    }
    front = [...reached.values()];
  }
  const [last] = ends.flatMap((end) => best.get(end) ?? []).sort((a, b) => a.cost - b.cost);
  if (!last) return null;
  const labels = [last];
  while (labels[0].before) labels.unshift(labels[0].before);
  return { cost: last.cost, stops: labels.map((it) => it.site), links: labels.slice(1).map((it) => it.link) };
}

/** A demand's route, within its hops if there is one, with the cost of the best that any network could do. */
function serve(demand, start, end) {
  const ends = end === undefined ? demand.to : [end];
  for (const hops of new Set([demand.maxHops ?? Infinity, Infinity])) {
    const route = cheapestWithin(start, ends, builtSteps, hops);
    const best = route && net.direct && cheapestWithin(start, ends, listedSteps ?? stepsInRange, hops);
    if (route) return { ...route, direct: best?.cost };
  }
  return null;
}

/** What a route misses of its demand, in words. Where `direct` is only a lower bound, the stretch is left open. */
function missedLimits(demand, route) {
  const isOver = (value, limit) => limit !== null && value > limit * (1 + 1e-6);
  const isTooLong = demand.stretch !== null && exact && isOver(route.cost, demand.stretch * route.direct);
  return [
    isOver(hopsOf(route.stops), demand.maxHops) && `${demand.maxHops} hops`,
    isOver(route.cost, demand.maxCost) && costText(demand.maxCost),
    isTooLong && `a stretch of ${demand.stretch}`,
  ].filter(Boolean);
}
