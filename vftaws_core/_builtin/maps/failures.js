// Failing links and risks, and the route that shows what a failure does.

const MOST_TRIED = 300; // pairs of the demands, among which the page looks for the one that a failure hurts most

const toggle = (set, member) => set.delete(member) || set.add(member);
const risksOfLink = (link) => net.risks.filter((risk) => risk.links.some((ends) => linkKey(...ends) === linkKey(...net.edges[link])));
const isSpur = (link) => net.spurs.some((ends) => linkKey(...ends) === linkKey(...net.edges[link]));

/** Fails or restores a link, or with `byRisk` the first risk group that it is in. */
function chooseLink(link, byRisk) {
  const [ends, [risk]] = [net.edges[link], risksOfLink(link)];
  const cause = risksOfLink(link).find((it) => state.failedRisks.has(it));
  if (cause || (byRisk && risk)) toggle(state.failedRisks, cause ?? risk);
  else if (!state.failedLinks.delete(linkKey(...ends))) state.failedLinks.set(linkKey(...ends), ends);
  showWhatChanges(ends);
}

/** Unless the user has chosen a route, shows the one that the failures hurt most, or else that between the `ends`. */
function showWhatChanges(ends = []) {
  if (state.isGuessed || state.start === undefined) {
    [state.start, state.end] = mostHurt() ?? (net.demands.length || !ends.length ? [state.start, state.end] : ends);
    state.isGuessed = true;
    if (state.start !== undefined && element("pick-start").checked) element("pick-fail").checked = true;
  }
  update();
}

function* requests() {
  for (const demand of net.demands) {
    for (const pair of demand.pairs) yield [demand, ...pair];
    for (const [at, site] of demand.among.entries()) {
      if (demand.to.length && !demand.to.includes(site)) yield [demand, site, undefined];
      if (!demand.to.length) for (const other of demand.among.slice(0, at)) yield [demand, other, site];
    }
  }
}

/** The ends of the demand whose route grows most, if any grows. */
function mostHurt() {
  const tried = [];
  for (const request of requests()) if (tried.push(request) === MOST_TRIED) break;
  const costs = (failures) => {
    spellOut(failures);
    return tried.map(([demand, start, end]) => {
      const route = cheapestWithin(start, end === undefined ? demand.to : [end], builtSteps, demand.maxHops ?? Infinity);
      return down.sites.has(start) || down.sites.has(end) ? NaN : (route?.cost ?? Infinity);
    });
  };
  const [before, after] = [costs({}), costs(state)];
  const hurt = [...tried.keys()].filter((at) => after[at] > before[at]);
  const [worst] = hurt.sort((a, b) => after[b] / before[b] - after[a] / before[a] || 0);
  const which = tried.length < MOST_TRIED ? "any demand" : `any of the demands' first ${MOST_TRIED} pairs`;
  state.unharmed = `This does not lengthen the best route of ${which}.`;
  return tried[worst]?.slice(1);
}

function showFailures() {
  const list = element("failures");
  list.replaceChildren();
  const offer = (text, among, key) => {
    put(list, "button", text).onclick = () => among.delete(key) && showWhatChanges();
  };
  for (const site of state.failed) offer(net.names[site], state.failed, site);
  for (const [key, [a, b]] of state.failedLinks) offer(`${net.names[a]} – ${net.names[b]}`, state.failedLinks, key);
  net.risks.forEach((risk, at) => element("risk-list").children[at].setAttribute("aria-pressed", state.failedRisks.has(risk)));
}

function listRisks() {
  element("risks").hidden = element("pick-risk").parentNode.hidden = !net.risks.length;
  for (const risk of net.risks) {
    put(element("risk-list"), "button", risk.name).onclick = () => {
      toggle(state.failedRisks, risk);
      showWhatChanges();
    };
  }
}
