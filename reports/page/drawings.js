// Small drawings of a case's section and frame.

function svg(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

const stroke = (d, colour = "black", width = 1.5) => svg("path", { d, fill: "none", stroke: colour, "stroke-width": width });
const caption = (x, y, text, fill = "black") => svg("text", { x, y, fill, "font-size": 13 }, text);
const picture = (label, viewBox, ...parts) => svg("svg", { viewBox, role: "img", "aria-label": label, class: "drawing" }, ...parts);

// The plane of the loads is turned by the angle from the section's own plane of bending, which is upright here.
function loadDirection(angle) {
  if (angle === null) return [];
  const arrow = stroke("M0,0V-102m-5,9l5,-9l5,9", "black", 2.5);
  arrow.setAttribute("transform", `rotate(${angle})`);
  return [arrow, caption(112, 92, `arrow: loaded at ${angle}°`)];
}

function sectionDrawing(zones, { angle }) {
  const key = zones.flatMap(([name, fill], i) =>
    [svg("rect", { x: 112, y: 20 * i - 80, width: 12, height: 12, fill }), caption(128, 20 * i - 69, name)]);
  const axis = stroke("M-105,0H105", "black", 0.8);
  axis.setAttribute("stroke-dasharray", "8 3 2 3");
  return picture("The cross-section, with its bending axis", "-110 -105 370 210",
    ...zones.map(([, fill, d]) => svg("path", { d, fill, "fill-rule": "evenodd" })), axis, ...key, ...loadDirection(angle));
}

// JSON has no infinity, so the G of a pin arrives as null.
function support(x, y, G) {
  if (G === 0) return [stroke(`M${x - 16},${y}h32`, "black", 6)];
  const pin = svg("circle", { cx: x, cy: y, r: G === null ? 4 : 9, fill: "white", stroke: "black" });
  return G === null ? [pin] : [pin, caption(x + 12, y + (y < 0 ? 18 : 4), `G = ${G}`)];
}

function frameDrawing({ sway, G, gamma, beta, held }) {
  const red = INDEX.colours[1];
  const weight = (x, name) => [stroke(`M${x},-100v26m-4,-7l4,7l4,-7`, red), caption(x + 7, -88, name, red)];
  const moment = (y, name) => [stroke(`M-10,${y - 14}a16,16 0 0 0 0,28`, red), caption(-68, y + 4, name, red)];
  const leaning = gamma ? [stroke("M0,-60H90V90", "#777"), ...support(90, -60, null), ...support(90, 90, null), ...weight(90, `${gamma} P`)] : [];
  const lateral = sway ? [stroke("M-55,-60h35m-7,-4l7,4l-7,4", red), caption(-68, -56, "H", red), ...leaning]
    : [...moment(90, "M"), ...moment(-60, `${beta} M`), stroke("M6,-60l12,-7v14zM6,90l12,-7v14z")];
  const holding = held ? held.split("; ").map((text, line) => caption(-78, 116 + 15 * line, text, red)) : [];
  return picture(`The ${sway ? "sway" : "braced"} frame`, `-80 -105 ${held ? 260 : 220} ${held ? 240 : 210}`, ...lateral, ...holding,
    stroke("M0,-60V90", INDEX.colours[0], 5), ...support(0, 90, G[0]), ...support(0, -60, G[1]), ...weight(0, "P"));
}
