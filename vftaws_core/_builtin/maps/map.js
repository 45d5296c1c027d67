// The map: a canvas to drag, zoom and click on.

const [frame, canvas] = [element("frame"), element("map")];
const pen = canvas.getContext("2d");
const [INK, ROUTE, FAILED, SEPARATOR] = ["#16263a", "#f08c00", "#d11a2a", "#8b3fb5"];
const CLICK_REACH = 14; // pixels
const LINK_REACH = 8; // likewise
const MARGIN = 48; // pixels around the whole network, which leave room for the buttons and the scale bar
const DEEPEST_ZOOM = 2000;
const MOST_NAMED = 200; // sites in view; among more, only the marked ones are named
const MOST_NAMED_IN_LEVEL = 25; // likewise, where names would hide the construction
const MOST_MARKED = 20; // sites whose names may cover lesser sites
const LINKS_A_PATH = 200; // affects speed
const MOST_LIVE = 2000; // links; the picture of a larger network is only shifted until the hand rests
const REST = 120; // milliseconds

/** The point of the sheet that is in the middle of the frame, and the pixels to one of its units. */
let view, painted, repaint;
let [frameWidth, frameHeight] = [0, 0];
const shown = { layers: [], lost: [], route: [], found: undefined };
const [land, separators] = [new Path2D(net.coast?.outline), new Path2D(net.separators)];
const backdrop = new Image();

function wholeView() {
  const [[left, bottom], [right, top]] = net.box;
  const margin = Math.min(MARGIN, frameWidth / 20, frameHeight / 16);
  const zoom = Math.min((frameWidth - 2 * margin) / (right - left + 1), (frameHeight - 2 * margin) / (bottom - top + 1));
  return { x: (left + right) / 2, y: (top + bottom) / 2, zoom: Math.max(zoom, 0.01) };
}

const toFrame = ([x, y]) => [frameWidth / 2 + (x - view.x) * view.zoom, frameHeight / 2 + (y - view.y) * view.zoom];
const toSheet = ([x, y]) => [view.x + (x - frameWidth / 2) / view.zoom, view.y + (y - frameHeight / 2) / view.zoom];
const growth = () => 1.5 * (view.zoom / wholeView().zoom) ** 0.4;
const smallness = () => Math.min(1, Math.max(0.6, Math.min(frameWidth, frameHeight) / 600)); // as on a phone
const dotRadius = (radius) => radius * Math.min(growth(), 9 / largestRadius) * smallness();
const largestRadius = net.radii.reduce((a, b) => Math.max(a, b), 0);

function pathsOf(links) {
  const paths = [];
  for (let at = 0; at < links.length; at += LINKS_A_PATH) {
    paths.push(new Path2D(links.slice(at, at + LINKS_A_PATH).map((link) => net.outlines[link]).join("")));
  }
  return paths;
}

function showOnMap(route) {
  const works = (link) => isUp(...net.edges[link]);
  shown.layers = net.layers.map((layer) => pathsOf(layer.links.filter(works)));
  shown.lost = pathsOf([...net.edges.keys()].filter((link) => !works(link)));
  shown.route = pathsOf(route?.links ?? []);
  paint();
}

// Painting

function paint() {
  clearTimeout(repaint);
  const ratio = window.devicePixelRatio;
  [canvas.width, canvas.height, canvas.style.transform] = [frameWidth * ratio, frameHeight * ratio, ""];
  pen.lineJoin = pen.lineCap = "round";
  pen.scale(ratio, ratio);
  pen.save();
  pen.transform(view.zoom, 0, 0, view.zoom, ...toFrame([0, 0]));
  paintGround();
  paintLinks();
  pen.restore();
  const places = net.positions.map(toFrame);
  const inView = (site) => places[site].every((at, axis) => at > -9 && at < [frameWidth, frameHeight][axis] + 9);
  paintSites(places, inView);
  paintNames(places, inView);
  painted = view;
  showSizes();
}

function paintGround() {
  const between = ([[x, y], [otherX, otherY]]) => [x, y, otherX - x, otherY - y];
  if (net.coast) {
    pen.fillStyle = net.coast.sea;
    pen.fillRect(...between(net.coast.corners));
    pen.fillStyle = net.coast.land;
    pen.fill(land);
  }
  if (backdrop.naturalWidth) pen.drawImage(backdrop, ...between(net.backdrop.corners));
  pen.fillStyle = `rgb(255 255 255 / ${net.veil})`;
  if (net.backdrop) pen.fillRect(...between(net.backdrop.corners));
}

function paintLinks() {
  const stroke = (paths, color, width, dashes = []) => {
    [pen.strokeStyle, pen.lineWidth] = [color, width / view.zoom];
    pen.setLineDash(dashes.map((length) => length / view.zoom));
    for (const path of paths) pen.stroke(path);
  };
  const plain = Math.min(net.edges.length > MOST_LIVE ? 1 : 1.5, Math.max(0.4, (30 * growth()) / Math.sqrt(net.edges.length)));
  stroke([separators], SEPARATOR, 1.5);
  for (const it of levelStrokes()) stroke([(it.path ??= new Path2D(it.outline))], it.color, 1.4 * it.width, it.isDashed ? [4, 4] : []);
  if (!net.levels[state.level]) net.layers.forEach((layer, at) => stroke(shown.layers[at], layer.color, plain * layer.width));
  stroke(shown.lost, FAILED, 1, [2, 4]);
  stroke(shown.route, ROUTE, 4.5);
}

/** Those of the chosen level of the construction, over the faded ones of the levels before it. */
function levelStrokes() {
  const level = net.levels[state.level];
  const isShown = ({ part }) => part === "both" || element(`show-${part}`).checked;
  return level ? [...net.levels.slice(0, state.level).flatMap((it) => it.faded), ...level.strokes].filter(isShown) : [];
}

function paintSites(places, inView) {
  const scale = dotRadius(1);
  const cross = (x, y, size) => {
    for (const side of [-size, size]) {
      pen.moveTo(x - size, y - side);
      pen.lineTo(x + size, y + side);
    }
  };
  const mark = (sites, marker, color, margin) => {
    [pen.fillStyle, pen.strokeStyle, pen.lineWidth] = [color, color, marker === "cross" ? 4 : 2];
    for (const site of sites.filter(inView)) {
      const [[x, y], size] = [places[site], marker === "dot" ? scale * Math.max(1.15 * net.radii[site], 0.75 * largestRadius) : scale * net.radii[site] + margin];
      pen.beginPath();
      if (marker === "square" || marker === "block") pen.rect(x - size, y - size, 2 * size, 2 * size);
      else if (marker === "cross") cross(x, y, size);
      else pen.arc(x, y, size, 0, 2 * Math.PI);
      if (["disc", "block", "dot"].includes(marker)) pen.fill();
      else pen.stroke();
    }
  };
  for (const layer of net.layers) mark(layer.sites, layer.marker, layer.color, 1.4 * layer.margin * smallness());
  mark([...net.names.keys()], "disc", INK, 0);
  for (const layer of net.layers) if (layer.marker === "dot") mark(layer.sites, "dot", layer.color, 0);
  mark(chosen(state.start, state.end), "disc", ROUTE, 4);
  mark([...down.sites].filter((site) => !junctions.has(site) || state.failed.has(site)), "cross", FAILED, 3);
  mark(chosen(shown.found), "ring", INK, 9);
}

const chosen = (...sites) => sites.filter((site) => site !== undefined);
const newLinks = net.layers.find((layer) => layer.label === "new link")?.links ?? [];
const newLinkEnds = [...new Set(newLinks.flatMap((link) => net.edges[link]))];

/** Writes each name on the first side of its site where it covers no other. The marked sites choose first. */
function paintNames(places, inView) {
  const visible = [...net.names.keys()].filter((site) => net.radii[site] && inView(site));
  const news = net.layers.filter((layer) => layer.isNews).reverse().flatMap((layer) => layer.sites.filter(inView));
  const first = [...chosen(shown.found, state.start, state.end), ...state.failed].filter(inView);
  const newEnds = newLinkEnds.filter((site) => net.radii[site] && inView(site));
  const marked = new Set([...first, ...news.slice(0, MOST_MARKED), ...(newEnds.length <= MOST_MARKED ? newEnds : [])]);
  const most = net.levels[state.level] ? MOST_NAMED_IN_LEVEL : MOST_NAMED;
  const named = new Set([...marked, ...(visible.length <= most ? [...news, ...visible] : [])]);
  const dotOf = (site) => [places[site][0] - 3, places[site][1] - 3, 6, 6];
  const [taken, dots] = [[...marked].map(dotOf), [...named].map(dotOf)];
  const isClearOf = (boxes) => ([x, y, width, height]) =>
    x >= 0 && y >= 0 && x + width <= frameWidth && y + height <= frameHeight &&
    boxes.every((box) => x > box[0] + box[2] || box[0] > x + width || y > box[1] + box[3] || box[1] > y + height);
  Object.assign(pen, { font: "12px system-ui, sans-serif", textBaseline: "top", lineWidth: 3 });
  [pen.fillStyle, pen.strokeStyle] = [INK, "white"];
  for (const site of named) {
    const [[x, y], name] = [places[site], net.names[site]];
    const [width, gap] = [pen.measureText(name).width, Math.max(5, 2 + dotRadius(net.radii[site]))];
    const sides = [y - gap - 13, y + gap].flatMap((top) => [x + gap, x - gap - width].map((left) => [left, top]));
    const free = sides.map((corner) => [...corner, width, 13]).filter(isClearOf(taken));
    const box = free.find(isClearOf(dots)) ?? (marked.has(site) && free[0]);
    if (!box) continue;
    taken.push([box[0] - 4, box[1], width + 8, 13]);
    pen.strokeText(name, box[0], box[1]);
    pen.fillText(name, box[0], box[1]);
  }
}

/** On a lon/lat map, the bar holds from west to east, at the latitude of the middle of the frame. */
function showScale() {
  const { top, perUnit, degree } = net.scale;
  const latitude = Math.round(Math.max(-89, Math.min(89, top + view.y / perUnit[1])));
  const pixel = (degree ? degree * Math.cos((latitude * Math.PI) / 180) : 1) / (perUnit[0] * view.zoom);
  const power = 10 ** Math.floor(Math.log10(150 * pixel));
  const length = power * ([5, 2].find((digit) => digit * power <= 150 * pixel) ?? 1);
  const unit = degree ? "m" : net.unit;
  const text = unit === "m" && length >= 1000 ? `${digits(length / 1000, 3)} km` : `${digits(length, 3)} ${unit}`;
  const where = latitude ? ` at ${Math.abs(latitude)}°${latitude < 0 ? "S" : "N"}` : " at the equator";
  element("bar").style.width = `${length / pixel}px`;
  element("bar").hidden = Boolean(net.sketch);
  element("length").textContent = net.sketch || text.trim() + (degree ? where : "");
}

function showSizes() {
  element("key").style.setProperty("--dot", `${2 * dotRadius(1)}px`);
}

// Moving about

function look(at) {
  view = at;
  clearTimeout(repaint);
  repaint = setTimeout(paint, net.edges.length > MOST_LIVE ? REST : 0);
  showScale();
  if (!painted) return;
  const [x, y] = toFrame([painted.x, painted.y]);
  const shift = `translate(${x - frameWidth / 2}px, ${y - frameHeight / 2}px)`;
  canvas.style.transform = `${shift} scale(${view.zoom / painted.zoom})`;
}

/** Zooms by `factor`, and brings what lay at the point `from` of the frame to the point `to`. */
function move(factor, from = [frameWidth / 2, frameHeight / 2], to = from) {
  const [[x, y], whole] = [toSheet(from), wholeView().zoom];
  const zoom = Math.max(whole / 2, Math.min(whole * DEEPEST_ZOOM, view.zoom * factor));
  look({ x: x - (to[0] - frameWidth / 2) / zoom, y: y - (to[1] - frameHeight / 2) / zoom, zoom });
}

/** Puts a site in the middle, close enough to see its name and those of its neighbours. */
function goTo(site) {
  const [x, y] = net.positions[site];
  const gaps = Float64Array.from(net.positions, (other) => Math.hypot(other[0] - x, other[1] - y)).sort();
  const close = Math.min(frameWidth, frameHeight) / 2 / gaps[Math.min(20, gaps.length - 1)];
  const whole = wholeView().zoom;
  shown.found = site;
  look({ x, y, zoom: Math.max(whole, Math.min(whole * DEEPEST_ZOOM, close)) });
}

function siteAt(point) {
  const [x, y] = toSheet(point);
  let [nearest, least] = [undefined, (CLICK_REACH / view.zoom) ** 2];
  net.positions.forEach((position, site) => {
    const gap = (position[0] - x) ** 2 + (position[1] - y) ** 2;
    if (gap < least) [nearest, least] = [site, gap];
  });
  return nearest;
}

/** The link that is nearest to a point of the frame, if any is within reach. A spur fails only with its site. */
function linkAt(point, reach) {
  const [x, y] = toSheet(point);
  let [nearest, least] = [undefined, reach / view.zoom];
  net.outlines.forEach((outline, link) => {
    for (const piece of outline.split("M").slice(1)) {
      const numbers = piece.split(" ").map(Number);
      for (let at = 2; at < numbers.length; at += 2) {
        const [fromX, fromY, toX, toY] = numbers.slice(at - 2, at + 2);
        const [dx, dy] = [toX - fromX, toY - fromY];
        const share = Math.max(0, Math.min(1, ((x - fromX) * dx + (y - fromY) * dy) / (dx * dx + dy * dy || 1)));
        const gap = Math.hypot(fromX + share * dx - x, fromY + share * dy - y);
        if (gap < least && !isSpur(link)) [nearest, least] = [link, gap];
      }
    }
  });
  return nearest;
}

function pointOf(event) {
  const { left, top } = frame.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

const fingers = new Map();
let isDrag = false;

/** The middle of the first two fingers, and how far apart they are. */
function grip() {
  const [a, b = a] = fingers.values();
  return { middle: [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2], span: Math.hypot(a[0] - b[0], a[1] - b[1]) };
}

frame.onpointerdown = (event) => {
  if (event.button || event.target.closest("button")) return;
  isDrag = fingers.size > 0;
  fingers.set(event.pointerId, pointOf(event));
  frame.setPointerCapture(event.pointerId);
};
frame.onpointermove = (event) => {
  const [point, last] = [pointOf(event), fingers.get(event.pointerId)];
  if (!last) {
    const site = siteAt(point);
    frame.title = site === undefined ? "" : `${net.names[site]}: ${about(site)}`;
    frame.style.cursor = site === undefined ? "" : "pointer";
  } else if ((isDrag ||= Math.hypot(point[0] - last[0], point[1] - last[1]) > 4)) {
    const before = grip();
    fingers.set(event.pointerId, point);
    const after = grip();
    move(before.span && after.span ? after.span / before.span : 1, before.middle, after.middle);
  }
};
frame.onpointerup = (event) => {
  if (!fingers.delete(event.pointerId) || isDrag) return;
  const [point, mode] = [pointOf(event), document.querySelector("[name=mode]:checked").value];
  const link = linkAt(point, event.pointerType === "touch" ? CLICK_REACH : LINK_REACH);
  const isAside = (site) => Math.hypot(...toFrame(net.positions[site]).map((at, axis) => at - point[axis])) > LINK_REACH;
  const isHidden = (site) => !net.radii[site] || (isAside(site) && mode !== "start" && mode !== "end");
  const site = siteAt(point);
  if (site !== undefined && (link === undefined || !isHidden(site))) choose(mode, site);
  else if (link !== undefined) chooseLink(link, mode === "risk");
};
frame.onpointercancel = (event) => fingers.delete(event.pointerId);
frame.onwheel = (event) => {
  event.preventDefault();
  const notch = event.deltaMode ? 15 : event.ctrlKey ? 100 : 500; // a pinch on a touchpad comes with Ctrl
  move(Math.exp(-event.deltaY / notch), pointOf(event));
};
element("zoom-in").onclick = () => move(2);
element("zoom-out").onclick = () => move(1 / 2);
element("fit").onclick = () => look(wholeView());

window.onresize = () => {
  const closeness = view ? view.zoom / wholeView().zoom : 1;
  [frameWidth, frameHeight] = [frame.clientWidth, frame.clientHeight];
  look({ ...(view ?? wholeView()), zoom: closeness * wholeView().zoom });
};
window.onresize();
backdrop.onload = paint;
if (net.backdrop) backdrop.src = net.backdrop.image;
