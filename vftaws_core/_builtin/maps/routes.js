"use strict";

// The network, the failures, and routes.

const element = (id) => document.getElementById(id);
const net = JSON.parse(element("network").textContent);
const linkKey = (a, b) => `${Math.min(a, b)} ${Math.max(a, b)}`;
const state = {
  start: net.pair[0],
  end: net.pair[1],
  failed: new Set(net.failed),
  failedLinks: new Map(net.failedLinks.map((link) => [linkKey(...link), link])),
  failedRisks: new Set(net.risks.filter((risk) => net.failedRisks.includes(risk.name))),
  level: net.level,
  isGuessed: false, // whether the page chose the route's ends
};
for (const risk of state.failedRisks) {
  for (const site of risk.sites) state.failed.delete(site);
  for (const link of risk.links) state.failedLinks.delete(linkKey(...link));
}
for (const [, junction] of net.spurs) state.failed.delete(junction);

/** All that the failures take down: with the members of the risks, and the junctions at failed sites' spurs. */
const down = { sites: new Set(), links: new Map() };

function spellOut({ failed = [], failedLinks = [], failedRisks = [] }) {
  const risks = [...failedRisks];
  down.sites = new Set([...failed, ...risks.flatMap((risk) => risk.sites)]);
  down.links = new Map([...failedLinks, ...risks.flatMap((risk) => risk.links).map((link) => [linkKey(...link), link])]);
  for (const [site, junction] of net.spurs) if (down.sites.has(site)) down.sites.add(junction);
}

const digits = (value, most, roundingMode) => value.toLocaleString("en", { maximumSignificantDigits: most, roundingMode });

/** A cost as a time, if the user gave times, and else in a unit of length that suits its size. */
function costText(cost, rounding) {
  const seconds = cost * net.secondsAUnit;
  const times = seconds >= 1 ? [seconds, "s"] : seconds && seconds < 1e-5 ? [seconds * 1e6, "µs"] : [seconds * 1e3, "ms"];
  const lengths = net.unit === "m" && cost >= 1000 ? [cost / 1000, "km"] : [cost, net.unit];
  const [value, unit] = net.secondsAUnit ? times : lengths;
  return `${digits(value, 6, rounding)} ${unit}`.trim();
}

const linksAt = net.names.map(() => []);
net.edges.forEach((ends, link) => ends.forEach((site) => linksAt[site].push(link)));
const isUp = (a, b) => !down.sites.has(a) && !down.sites.has(b) && !(down.links.size && down.links.has(linkKey(a, b)));

/** A binary heap of [cost, site]. */
class Queue {
  items = [];

  push(item) {
    let at = this.items.length;
    for (let up; at && this.items[(up = (at - 1) >> 1)][0] > item[0]; at = up) this.items[at] = this.items[up];
    this.items[at] = item;
  }

  pop() {
    const { items } = this;
    const [first, last] = [items[0], items.pop()];
    let at = 0;
    for (let child; (child = 2 * at + 1) < items.length; at = child) {
      if (child + 1 < items.length && items[child + 1][0] < items[child][0]) child++;
      if (items[child][0] >= last[0]) break;
      items[at] = items[child];
    }
    if (items.length) items[at] = last;
    return first;
  }
}

/**
 * The cheapest route, or null if none is left. `stepsFrom(site, step)` calls `step(next, cost, link)` for
 * each link at a site. `estimate(site)` never exceeds the cost from there to the end, as in A*.
 */
function cheapest(start, end, stepsFrom, estimate = () => 0) {
  const costs = new Float64Array(net.names.length).fill(Infinity);
  const [arrivals, queue] = [new Map(), new Queue()];
  costs[start] = 0;
  queue.push([0, start, 0]);
  while (queue.items.length) {
    const [, site, cost] = queue.pop();
    if (site === end) break;
    if (cost > costs[site]) continue;
    stepsFrom(site, (next, step, link) => {
      if (cost + step >= costs[next] || !isUp(site, next)) return;
      costs[next] = cost + step;
      arrivals.set(next, { before: site, link });
      queue.push([costs[next] + estimate(next), next, costs[next]]);
    });
  }
  if (costs[end] === Infinity) return null;
  const stops = [end];
  while (stops.at(-1) !== start) stops.push(arrivals.get(stops.at(-1)).before);
  stops.reverse();
  return { cost: costs[end], stops, links: stops.slice(1).map((site) => arrivals.get(site).link) };
}

function builtSteps(site, step, costs = net.costs) {
  for (const link of linksAt[site]) step(net.edges[link][0] + net.edges[link][1] - site, costs[link], link);
}

// The direct cost: what a pair would pay if every allowed link were built, and the same failures struck.

const { allowed, table, scale: longest, points, radius, range = Infinity, exact } = net.direct ?? {};
// A link in range counts at the distance between its ends, whatever its own length.
const { linkCosts = net.costs, leastRatio = 1 } = net.direct ?? {};
const withWeights = (a, b, length) => net.weights[a] + length + net.weights[b];

function unpacked(base64, Numbers) {
  const text = atob(base64);
  return new Numbers(new Uint8Array(text.length).map((_, at) => text.charCodeAt(at)).buffer);
}

const tabled = table && unpacked(table, Float32Array);
const entry = (a, b) => (a < b ? entry(b, a) : tabled[(a * (a + 1)) / 2 + b]);

function chord(a, b, sign) {
  let sum = 0;
  for (let axis = 0; axis < points[a].length; axis++) sum += (points[a][axis] - sign * points[b][axis]) ** 2;
  return Math.sqrt(sum);
}

/** The distance between two sites, or a lower bound on it unless `exact`. */
function distance(a, b) {
  if (table) return longest * Math.abs(entry(a, b));
  return radius ? 2 * radius * Math.atan2(chord(a, b, 1), chord(a, b, -1)) : chord(a, b, 1);
}

const listedSteps = (() => {
  if (!allowed) return null;
  const [ends, lengths] = [unpacked(allowed.ends, Int32Array), unpacked(allowed.lengths, Float64Array)];
  const endsAt = net.names.map(() => []);
  ends.forEach((site, at) => endsAt[site].push(at));
  return (site, step) => {
    for (const at of endsAt[site]) step(ends[at ^ 1], withWeights(site, ends[at ^ 1], lengths[at >> 1]));
  };
})();

const firstCoordinates = Float64Array.from(points ?? [], (point) => point[0]);

/** Links that exist count as allowed. Lower bounds only add links and make them cheaper. */
function stepsInRange(site, step) {
  builtSteps(site, step, linkCosts);
  for (let next = 0; next < net.names.length; next++) {
    if (table ? entry(site, next) < 0 : Math.abs(firstCoordinates[site] - firstCoordinates[next]) > range) continue;
    const length = distance(site, next);
    if (table || length <= range) step(next, withWeights(site, next, length));
  }
}

/** The direct cost of two sites that have a route, and whether it is exact or a lower bound. */
function directCost(start, end) {
  if (start === end) return [0, true];
  if (allowed) return [cheapest(start, end, listedSteps).cost, true];
  const cost = (a, b) => withWeights(a, b, distance(a, b));
  const own = linksAt[start].find((link) => net.edges[link].includes(end));
  const mayBeBeaten = range < Infinity && linkCosts !== net.costs;
  if (own !== undefined && isUp(start, end) && !mayBeBeaten) return [linkCosts[own], true];
  if (range < Infinity) {
    const ahead = (site) => (site === end ? 0 : withWeights(site, end, leastRatio * distance(site, end)));
    return [cheapest(start, end, stepsInRange, ahead).cost, exact];
  }
  if (isUp(start, end)) return [cost(start, end), exact];
  // The best detour keeps to the ends of failed links, but for one stop at most.
  const ends = [...new Set([...down.links.values()].flat())];
  const detours = (site, step) => {
    for (const next of ends.includes(site) ? net.names.keys() : ends) step(next, cost(site, next));
  };
  return [cheapest(start, end, detours).cost, exact];
}
