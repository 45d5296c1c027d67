// The panel beside the map.

const MOST_MATCHES = 30;
const ROLES = ["gateway", "built relay", "unused relay"];

function put(parent, tag, text) {
  const child = parent.appendChild(document.createElement(tag));
  child.textContent = text;
  return child;
}

function about(site) {
  const weight = net.sizeKey.length ? `${net.secondsAUnit ? "delay" : "weight"} ${costText(net.weights[site])}` : "";
  const links = `${linksAt[site].length} link${linksAt[site].length === 1 ? "" : "s"}`;
  const role = net.layers.find((layer) => ROLES.includes(layer.label) && layer.sites.includes(site))?.label;
  return [net.details[site], role, links, weight, net.siteStretches[site], net.exposed[site]].filter(Boolean).join("; ");
}

/** A bound is rounded outward, so that it stays one. */
function showFigure(id, value, prefix) {
  const roundingMode = { "at most": "ceil", "at least": "floor" }[prefix];
  const text = id === "stretch" ? digits(value, 4, roundingMode) : costText(value, roundingMode);
  element(id).textContent = `${prefix} ${text}`.trim();
  element(id).dataset.value = value;
}

/** The most that the route may cost: by a limit of its own, or by a stretch over a `direct` cost that may be a bound. */
function showLimit(maxCost, stretch, direct, isExact) {
  const relative = stretch !== null && direct !== undefined ? stretch * direct : Infinity;
  const limit = Math.min(maxCost ?? Infinity, relative);
  element("limit").hidden = element("limit-name").hidden = limit === Infinity;
  if (limit < Infinity) showFigure("limit", limit, limit < relative || isExact ? "" : "at least");
}

/** Fills in the route's figures. Returns the verdict, and whether it is bad news. */
function describe(route) {
  showFigure("cost", route.cost, "");
  showLimit(null, null);
  if (!net.direct) {
    element("stretch").textContent = element("direct").textContent = "not in this page";
    return ["A route is left.", false];
  }
  const [direct, isExact] = directCost(state.start, state.end);
  const stretch = route.cost ? route.cost / direct : 1;
  showFigure("direct", direct, isExact ? "" : "at least");
  showFigure("stretch", stretch, isExact ? "" : "at most");
  if (net.demands.length) return [noDemand(), false];
  showLimit(null, net.stretch, direct, isExact);
  if (stretch <= net.stretch * (1 + 1e-6)) return [`Within the stretch of ${net.stretch}.`, false];
  return isExact ? [`Above the stretch of ${net.stretch}.`, true] : ["A route is left.", false];
}

/** The same for the route of a demand. */
function describeFor(demand, route) {
  showFigure("cost", route.cost, "");
  showLimit(demand.maxCost, demand.stretch, route.direct, exact);
  element("stretch").textContent = element("direct").textContent = "not in this page";
  if (net.direct) {
    showFigure("direct", route.direct, exact ? "" : "at least");
    showFigure("stretch", route.cost ? route.cost / route.direct : 1, exact ? "" : "at most");
  }
  const [count, missed] = [hopsOf(route.stops), missedLimits(demand, route)];
  const hops = `${count} hop${count === 1 ? "" : "s"}`;
  if (missed.length) return [`The route misses its limit of ${missed.join(" and ")} (${demand.name}).`, true];
  const isSure = demand.stretch === null || route.cost <= demand.stretch * route.direct * (1 + 1e-6);
  return [isSure ? `${hops}, within the limits (${demand.name}).` : "A route is left.", false];
}

function noDemand() {
  if (!demandOn(state.start, undefined)) return "No demand is on this pair, so it is promised nothing.";
  return `This pair is promised nothing, but ${net.names[state.start]} is promised a route to a gateway. Empty “To” to see it.`;
}

function noRoute() {
  const steps = listedSteps ?? (range < Infinity ? stepsInRange : null);
  const isHopeless = steps && !cheapest(state.start, state.end, steps);
  return `No route is left.${isHopeless ? " No choice of allowed links would leave one." : ""}`;
}

function showRoute() {
  const { start, end } = state;
  const lost = [start, end].find((site) => down.sites.has(site));
  let [route, verdict, bad] = [null, "Choose the two ends of a route.", false];
  const demand = start === undefined ? undefined : demandOn(start, end);
  if (lost !== undefined) {
    [verdict, bad] = [`${net.names[lost]} has failed, so no route starts or ends there.`, true];
  } else if (demand) {
    route = serve(demand, start, end);
    [verdict, bad] = route ? describeFor(demand, route) : ["No route is left.", true];
  } else if (chosen(start, end).length === 2) {
    route = cheapest(start, end, builtSteps);
    [verdict, bad] = route ? describe(route) : [noRoute(), true];
  }
  const failures = state.failed.size + state.failedLinks.size + state.failedRisks.size;
  if (failures && start === undefined && net.demands.length) verdict = `${state.unharmed ?? ""} ${verdict}`.trim();
  const faults = demand?.faults ?? net.faults;
  if (net.keepsPromise && failures > faults) {
    verdict += ` The promise covers ${faults} of these ${failures} failures.`;
  }
  element("verdict").textContent = verdict;
  element("verdict").classList.toggle("bad", bad);
  element("figures").hidden = !route;
  element("stops").replaceChildren();
  for (const site of route?.stops ?? []) if (!junctions.has(site)) put(element("stops"), "li", net.names[site]);
  showOnMap(route);
  if (demand) showBackups(end === undefined ? demand.to : [end]);
  else showBackups(net.demands.length ? [] : chosen(end));
}

/** Lists the backups from the start to any of the `ends`. A click shows one, and a broken one is struck out. */
function showBackups(ends) {
  const found = net.backups.flatMap((stops) => [stops, [...stops].reverse()]);
  const own = found.filter((stops) => stops[0] === state.start && ends.includes(stops.at(-1)));
  element("backups").hidden = !own.length;
  element("spares").replaceChildren();
  for (const stops of own) {
    const steps = stops.slice(1).map((site, at) => [stops[at], site]);
    const links = steps.map(([a, b]) => linksAt[a].find((link) => net.edges[link].includes(b)));
    const cost = costText(links.reduce((sum, link) => sum + net.costs[link], 0));
    const names = stops.filter((site) => !junctions.has(site)).map((site) => net.names[site]);
    const button = put(put(element("spares"), "li", ""), "button", `${names.join(" > ")} (${cost})`);
    button.classList.toggle("broken", !steps.every((step) => isUp(...step)));
    button.onclick = () => showOnMap({ links });
  }
}

function showKey() {
  const add = (label, kinds, color, size) => {
    const item = put(element("key"), "li", label);
    const sample = item.insertBefore(document.createElement("span"), item.firstChild);
    sample.className = kinds.filter(Boolean).join(" ");
    sample.style.cssText = `color: ${color}; --size: ${size}`;
  };
  element("key").replaceChildren();
  for (const { label, kind, color, width } of new Map(levelStrokes().map((it) => [it.label, it])).values()) {
    add(label, [kind], color, Math.max(width, 1));
  }
  for (const { label, links, sites, marker, color, width } of net.levels[state.level] ? [] : net.layers) {
    add(label, [links.length && "line", sites.length && (marker === "dot" ? "disc" : marker)], color, width);
  }
  for (const [label, size] of net.sizeKey) add(label, ["dot"], INK, size);
  if (net.separators) add("separator", ["line"], SEPARATOR, 1.5);
  add("route and its ends", ["line", "disc"], ROUTE, 4);
  add("failed site", ["cross"], FAILED, 1);
}

/** The control's last position shows the finished network. */
function showLevel() {
  state.level = element("level").valueAsNumber;
  element("level-title").textContent = net.levels[state.level]?.title ?? "The finished network";
  showKey();
}

function update() {
  spellOut(state);
  for (const role of ["start", "end"]) element(role).value = net.names[state[role]] ?? "";
  showFailures();
  showRoute();
}

/** Gives a site the role "start" or "end", shows it ("find"), or fails or restores it ("fail") or its group ("risk"). */
function choose(role, site) {
  if (role === "find") {
    element("found").textContent = `${net.names[site]}: ${about(site)}`;
    return goTo(site);
  }
  if (role === "start" || role === "end") {
    if (state.isGuessed && role === "start") state.end = undefined;
    [state[role], state.isGuessed] = [site, false];
    const next = ["start", "end"].find((other) => state[other] === undefined) ?? "fail";
    element(`pick-${next}`).checked = true;
    return update();
  }
  const risk = role === "risk" && net.risks.find((it) => it.sites.includes(site));
  toggle(...(risk ? [state.failedRisks, risk] : [state.failed, site]));
  showWhatChanges();
}

// Finding a site by name

const folded = (text) => text.trim().normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const foldedNames = net.names.map(folded);

/** The sites whose name holds the text, whatever its case and accents. The closest come first. */
function matches(text) {
  const wanted = folded(text);
  const rank = (name) => (name.replace(/#\d+$/, "") === wanted ? 0 : name.startsWith(wanted) ? 1 : 2);
  const sites = [...net.names.keys()].filter((site) => wanted && foldedNames[site].includes(wanted));
  return sites.sort((a, b) => rank(foldedNames[a]) - rank(foldedNames[b]));
}

for (const role of ["find", "start", "end", "fail"]) {
  const [field, list] = [element(role), element("matches")];
  const pick = (site) => {
    field.value = "";
    list.replaceChildren();
    choose(role, site);
  };
  field.oninput = () => {
    const sites = matches(field.value);
    list.replaceChildren();
    field.parentNode.after(list);
    for (const site of sites.slice(0, MOST_MATCHES)) {
      const button = put(list, "button", net.names[site]);
      put(button, "small", net.details[site] ?? "");
      button.onmousedown = (event) => event.preventDefault(); // leaving the field would pick its text
      button.onclick = () => pick(site);
    }
    if (sites.length > MOST_MATCHES) put(list, "p", `and ${digits(sites.length - MOST_MATCHES, 6)} more`);
    if (!sites.length && field.value.trim()) put(list, "p", "No site has this name.");
  };
  field.onchange = () => {
    if (role === "end" && !field.value.trim()) return pick(undefined);
    const [named, sites] = [net.names.indexOf(field.value.trim()), matches(field.value)];
    if (named >= 0 || sites.length === 1) pick(named >= 0 ? named : sites[0]);
  };
}

document.title = net.title[0];
for (const line of net.title.flatMap((it) => it.split(/ (?=\()/))) put(element("caption"), "span", line);
for (const alert of net.alerts) put(element("alerts"), "p", alert);
if (net.isRelative) element("direct-name").textContent = "Best allowed";
element("credit").textContent = net.coast?.credit ?? "";
element(net.pair.length ? "pick-fail" : "pick-start").checked = true;
element("levels").hidden = !net.levels.length;
Object.assign(element("level"), { max: net.levels.length, value: state.level });
element("levels").oninput = () => {
  showLevel();
  paint();
};
listRisks();
showLevel();
update();
