// One case: its curves, force traces and radial error.

const CHUNKS = {};
const RAYS = 300;
const SYMBOLS = ["circle", "square", "triangle-up", "diamond", "triangle-down", "triangle-left", "triangle-right"];
const CURVES_KEY = "A method is unsafe where its solid Curve 4 lies outside the black Curve 1. Both show the moment that is applied, "
  + "M1. The dashed Curves 2 and 3 show the larger moment inside the deflected column, M2, and the thin force traces show how it grows.";
const scripts = new Map();

function loadScript(src) {
  if (!scripts.has(src)) {
    scripts.set(src, new Promise((onload, fail) => document.head.append(
      element("script", { src, onload, onerror: () => fail(new Error(`${src} is missing from the report's folder`)) }))));
  }
  return scripts.get(src);
}

async function loadCase(row) {
  const number = Math.floor(row / INDEX.chunk_size);
  await loadScript(`data/${number}.js`);
  const bytes = Uint8Array.from(atob(CHUNKS[number]), (character) => character.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return (await new Response(stream).json())[row % INDEX.chunk_size];
}

// Plotly reads some HTML in names.
const plainName = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const wrapped = (text) => text.match(/\S.{0,36}(?=\s|$)|\S+/g).map(plainName).join("<br>");
const joined = (pieces) => pieces.flatMap((piece) => [...piece, null]);
const seriesColour = (index) => INDEX.colours[index % INDEX.colours.length];

function inUnits(data, units, methods, row) {
  const moment = units.force * units.length;
  const scaled = (columns, sizes) => columns.map((values, i) => values.map((v) => (v === null ? null : v / sizes[i])));
  const forces = [units.force, moment, moment];
  return {
    curve: scaled(data.curve, forces),
    line: scaled(data.line, forces),
    limit: data.limit,
    traces: data.traces.map((trace) => scaled(trace, [...forces, units.size, 1])),
    methods: methods.map((method) => {
      const index = INDEX.methods.indexOf(method);
      const { curve, gravity, diagram, eps, line } = data.methods[index];
      let sum = 0;
      return {
        name: method.name, title: methodName(method), index, curve: scaled(curve, forces), gravity: scaled(gravity, forces), diagram: scaled(diagram, forces),
        line: scaled(line, forces), factored: method.factors && scaled(data.line, method.factors.map((phi, i) => forces[i] / phi[row])),
        eps: eps.map((step) => -100 * INDEX.eps_step * (sum += step)), angles: eps.map((_, ray) => (90 * ray) / (RAYS - 1)),
      };
    }),
  };
}

function series(name, x, y, color, look = {}) {
  const { symbol, ...line } = look;
  return { name: plainName(name), x, y, mode: symbol ? "lines+markers" : "lines", line: { color, ...line }, marker: { symbol, size: 7 } };
}

function interactionSeries({ curve: [P, M1, M2], line: truth, traces, methods }) {
  const design = methods.flatMap(({ title, index, curve, gravity, diagram, line, factored }) => {
    const colour = seriesColour(index);
    // Each push leaves the gravity trace at its own load level.
    const leaves = (point) => ((gravity[0].length - 1) * (8 - point)) / 8;
    const pushes = (axis, end) => joined([gravity[axis], ...end.map((value, point) => [gravity[axis][leaves(point)], value])]);
    return [
      series("3: limit on internal moment", [...diagram[1], 0], [...diagram[0], diagram[0].at(-1)], colour, { dash: "dash" }),
      series("4: permitted applied moment", line[1], line[0], colour, { width: 2.5 }),
      ...(factored ? [series("1 factored, for the error", factored[1], factored[0], colour, { dash: "dot", width: 2.5 })] : []),
      series("elastic force traces", pushes(1, curve[2]), pushes(0, curve[0]), colour, { width: 0.6 }),
    ].map((one) => ({ ...one, legendgroup: title, legendgrouptitle: { text: wrapped(title) } }));
  });
  return [
    series("1: true strength, applied moment", truth[1], truth[0], "black", { width: 2.5 }),
    series("2: true strength, internal moment", M2, P, "black", { symbol: "circle-open", dash: "dash" }),
    series("force traces in the fibre model", joined(traces.map((t) => t[2])), joined(traces.map((t) => t[0])), "#555", { width: 0.7 }),
    { ...series("limit points", M1, P, "black", { symbol: "circle" }), mode: "markers" },
    ...design,
  ];
}

function plot(id, data, xTitle, yTitle, yRange) {
  const axis = (text, rangemode) => ({ title: { text }, rangemode, hoverformat: ".5~r", exponentformat: "none", automargin: true });
  // On a narrow screen the legend goes beneath the plot, which grows by a line for each of its entries.
  const narrow = innerWidth < 800;
  const lines = data.length + 2 * new Set(data.map(({ legendgroup }) => legendgroup)).size;
  const [height, below] = narrow ? [330, 20 * lines + 60] : [id === "interaction" ? 520 : 340, 45];
  const legend = narrow ? { x: 0, y: -0.2, yanchor: "top", maxheight: below } : {};
  document.getElementById(id).style.height = `${height + below}px`;
  const layout = { xaxis: axis(xTitle, "tozero"), yaxis: { ...axis(yTitle, "tozero"), range: yRange }, margin: { t: 25, r: 10, l: 55, b: below },
    hovermode: "closest", hoverlabel: { namelength: -1 }, showlegend: true, legend };
  return Plotly.newPlot(id, data, layout, { displaylogo: false, responsive: true, modeBarButtons: [["toImage", "resetScale2d"]] });
}

function drawPlots(data, names) {
  const pushes = data.traces.slice(1, 8).map((trace, i) => (trace[0].length
    ? series(`P = ${significant(trace[0].at(-1))} ${names.force}`, trace[3], trace[1], seriesColour(i), { symbol: SYMBOLS[i] }) : null));
  const errors = data.methods.map(({ name, index, angles, eps, factored }) =>
    series(factored ? `${name}, factored` : name, angles, eps, seriesColour(index), { dash: ["solid", "dash", "dashdot"][index % 3] }));
  // In a slender frame Curve 3 towers over the rest, and is cut off.
  const applied = Math.max(data.curve[0][0], ...data.methods.map(({ curve }) => curve[0][0]));
  const top = 1.05 * Math.min(1.3 * applied, Math.max(applied, ...data.methods.map(({ diagram }) => diagram[0].at(-1))));
  return Promise.all([
    plot("interaction", interactionSeries(data), `Moment (${names.moment})`, `Axial load P (${names.force})`, [0, top]),
    plot("deflection", pushes.filter(Boolean), `Deflection (${names.size})`, `Applied moment M1 (${names.moment})`),
    plot("error", [...errors, series("unsafe by 5%", [0, 90], [5, 5], "black", { dash: "dot", width: 1 })],
      "Angle from the moment axis (°)", "Unsafe by (%); negative is safe"),
  ]);
}

function caseTables(row, data, names, methods) {
  const forces = [[`P (${names.force})`, significant], [`M1 (${names.moment})`, significant], [`M2 (${names.moment})`, significant]];
  const rowsOf = (columns) => columns[0].map((_, i) => columns.map((values) => values[i]));
  const curves = [["inelastic", data.curve, data.limit], ...data.methods.map(({ name, curve }) => [name, curve, []])]
    .flatMap(([source, curve, limits]) => rowsOf(curve).map((values, point) => [source, point, ...values, limits[point] ?? ""]));
  const steps = data.traces.flatMap((trace, point) => rowsOf(trace).map((values, step) => [point, step, ...values]));
  const errors = methods.map((method) => [methodName(method), method.lambda_oe[row],
    ...Object.keys(RANGES).map((range) => unsafeBy(method[range][row])), method.margin_least[row], method.margin_mean[row], method.outside_scope[row]]);
  const byAngle = data.methods.flatMap(({ name, angles, eps }) => eps.map((value, ray) => [name, angles[ray], value]));
  const tables = {
    errors: dataTable(`Unsafe by, at worst; negative is safe${factoredNote(methods)}`, [["method"], ["λoe", fixed(2)],
      ...Object.values(RANGES).map((range) => [`${range} (%)`, fixed(2)]),
      ["least margin at design strength", fixed(2)], ["mean margin", fixed(2)], ["outside scope"]], errors),
    curves: dataTable("Curves", [["source"], ["point", String], ...forces, ["limit"]], curves),
    traces: dataTable("Inelastic force traces", [["point", String], ["step", String], ...forces,
      [`deflection (${names.size})`, significant], ["largest strain", significant]], steps),
  };
  tables.errors.append(downloadButton("error by angle", ["method", "angle (°)", "unsafe by (%)"], byAngle, "Download the error by angle"));
  return Object.entries(tables).map(([name, table]) => Object.assign(table, { id: `${name}-table` }));
}

function traceCommand(row, unitsName) {
  const ids = [INDEX.section[row], INDEX.frame[row]];
  const given = INDEX.trace_options[INDEX.stage[row]];
  if (given === null) return `results.case(${ids.map((id) => JSON.stringify(id)).join(", ")}).plot()`;
  const [quoted, options] = [ids.map((id) => INDEX.quoted[id]).join(" "), `${given} --units ${unitsName}`];
  return `sidesway trace ${ids.some((id) => id.startsWith("-")) ? `${options} -- ${quoted}` : `${quoted} ${options}`}`;
}

let latestRequest = 0;

async function showCase(state) {
  const [section, request] = [document.getElementById("case"), ++latestRequest];
  delete section.dataset.shown;
  section.hidden = !state.section;
  if (section.hidden) return;
  const row = ALL_ROWS.find((i) => INDEX.section[i] === state.section && INDEX.frame[i] === state.frame);
  const title = element("h2", {}, row === undefined ? "" : `${caseName(row, state.units)} `,
    element("span", { className: "id" }, `(${state.section} in ${state.frame})`));
  const alert = (text) => element("p", { className: "alert" }, text);
  const replace = (...children) => {
    for (const old of section.querySelectorAll(".js-plotly-plot")) Plotly.purge(old);
    section.replaceChildren(title, ...children);
  };
  if (row === undefined) return replace(alert("This report has no such case."));
  if (INDEX.status[row] === "pending") return replace(alert("This case is not analysed yet."));
  let stored;
  try {
    [stored] = await Promise.all([loadCase(row), loadScript("plotly.min.js")]);
  } catch (error) {
    return replace(alert(error.message));
  }
  if (request !== latestRequest) return;
  const units = INDEX.unit_systems[state.units];
  const names = { force: units.force_name, size: units.size_name, moment: `${units.force_name}·${units.length_name}` };
  const data = inUnits(stored, units, chosenMethods(state), row);
  const [errors, ...tables] = caseTables(row, data, names, chosenMethods(state));
  const chart = (id, text) => element("div", { id, className: "plot", role: "group", "aria-label": `${text}; the tables give its values` });
  replace(
    INDEX.note[row] ? alert(`This case is ${INDEX.status[row]}: ${INDEX.note[row]}.`) : "",
    element("p", { id: "dimensions" }, stored.about.words[state.units]),
    element("div", {}, sectionDrawing(stored.about.zones, stored.about.frame), frameDrawing(stored.about.frame)),
    element("pre", { id: "command", "aria-label": "The command that reproduces this case" }, traceCommand(row, state.units)),
    errors, element("p", { className: "quiet" }, CURVES_KEY), chart("interaction", "Interaction curves and force traces"),
    element("div", { className: "cards" }, chart("deflection", "Load against deflection"), chart("error", "The error against angle")),
    element("div", { className: "cards" }, ...tables));
  await drawPlots(data, names);
  if (request === latestRequest) section.dataset.shown = `${state.section}:${state.frame}`;
}
