// The bin tables, the cases of one bin, and the methods by family, all for the cases that pass the filters.

const RANGES = { eps_axial: "high axial", eps_intermediate: "intermediate", eps_moment: "high moment" };
const ALL_ROWS = INDEX.section.map((_, row) => row);
const COLUMN_EDGES = INDEX.edges.slice(0, -1);
const columnLabel = (low) => `${low}–${INDEX.edges[INDEX.edges.indexOf(low) + 1] ?? "∞"}`;
const RATIO_LABELS = new Map(INDEX.ratio_labels);
const distinct = (values) => [...new Set(values)];
const analysed = (row) => INDEX.status[row] === "ok" || INDEX.status[row] === "flagged";
const judged = (method, row) => analysed(row) && (INDEX.ignore_scope || !method.outside_scope[row]);
const chosenMethods = (state) => INDEX.methods.filter(({ name }) => !state.method || name === state.method);

const capital = (text) => text[0].toUpperCase() + text.slice(1);
const methodName = ({ name, title }) => `${title} (${name})`;
const familyName = (family) => `${capital(INDEX.kinds[family])} (${family})`;
const pairName = (family, method) => `${capital(INDEX.kinds[family])}: ${method.title} (${family}, ${method.name})`;

function caseName(row, unitsName) {
  const units = INDEX.unit_systems[unitsName];
  const [frame, angled] = INDEX.frame_words[INDEX.frame[row]];
  const section = INDEX.section_words[unitsName][Number(angled)][INDEX.section[row]];
  return `${section}, ${Number((INDEX.L[row] / units.length).toPrecision(4))} ${units.length_name} long, ${frame}`;
}

function factoredNote(methods) {
  const names = methods.filter(({ factors }) => factors).map(({ name }) => name);
  return names.length ? `. For ${names.join(", ")}, the error is measured ${INDEX.factored}` : "";
}

function filteredRows(state) {
  const passes = (wanted, value) => !wanted || wanted === String(value);
  return ALL_ROWS.filter((row) => passes(state.family, INDEX.family[row])
    && passes(state.type, INDEX.frame_type[row]) && passes(state.fc, INDEX.fc[row]));
}

function groupBy(rows, key) {
  const groups = new Map();
  for (const row of rows) (groups.get(key(row)) ?? groups.set(key(row), []).get(key(row))).push(row);
  return groups;
}

// By how many percent each of these cases is unsafe, in rising order. A safe case counts as zero.
function unsafe(values, rows) {
  return rows.filter((row) => values[row] !== null).map((row) => Math.max(0, -100 * values[row])).sort((a, b) => a - b);
}

function countsLine(method, rows) {
  const count = (test) => rows.filter(test).length;
  const others = [
    [count((row) => INDEX.status[row] === "pending"), "not analysed yet"],
    ...[...groupBy(rows.filter((row) => analysed(row) && !judged(method, row)), (row) => method.outside_scope[row])]
      .map(([reason, members]) => [members.length, `outside the scope (${reason})`]),
  ].filter(([number]) => number).map(([number, text]) => `, ${number} ${text}`);
  return `${count((row) => judged(method, row))} judged, ${count((row) => INDEX.status[row] === "failed")} failed${others.join("")}.`;
}

const binKey = (method, row) => [INDEX.methods.indexOf(method), INDEX.family[row], INDEX.rho_s[row], method.lambda_low[row]].join("/");

function binButton(key, worst, label) {
  const thirds = worst.map((value) => {
    const span = element("span", {}, value === null ? "–" : value.toFixed(1));
    if (value !== null) span.style.background = `rgb(${INDEX.heat[Math.min(Math.round(value), INDEX.heat.length - 1)]})`;
    if (value > 5) span.style.fontWeight = "bold";
    if (value > 16) span.style.color = "white";
    return span;
  });
  const spoken = Object.values(RANGES).map((name, i) => `${name} ${thirds[i].textContent}`).join(", ");
  const onclick = () => go({ bin: key, section: null, frame: null });
  return element("button", { type: "button", value: key, onclick, title: label, "aria-label": `${label}: ${spoken}` }, ...thirds);
}

function binTable(method, family, rows) {
  const cells = groupBy(rows.filter((row) => judged(method, row)), (row) => `${INDEX.rho_s[row]}/${method.lambda_low[row]}`);
  const data = [];
  const body = distinct(rows.map((row) => INDEX.rho_s[row])).sort((a, b) => b - a).map((ratio) => {
    const columns = COLUMN_EDGES.map((low) => {
      const members = cells.get(`${ratio}/${low}`);
      if (!members) return element("td", { className: "empty", "aria-label": "no case" });
      const worst = Object.keys(RANGES).map((range) => unsafe(method[range], members).at(-1) ?? null);
      data.push([INDEX.stage[members[0]] ? RATIO_LABELS.get(ratio) : ratio, columnLabel(low), members.length, ...worst]);
      const label = `ρs ${RATIO_LABELS.get(ratio)}, λoe ${columnLabel(low)}, ${members.length} cases`;
      return element("td", {}, binButton(binKey(method, members[0]), worst, label));
    });
    return element("tr", {}, element("th", { scope: "row" }, element("div", {}, RATIO_LABELS.get(ratio),
      element("span", { className: "stacked", "aria-hidden": "true" }, "P\nmid\nM"))), ...columns);
  });
  const name = `${family}, ${method.name}`;
  const header = ["slenderness λoe", ...COLUMN_EDGES.map(columnLabel)].map((text) => element("th", { scope: "col" }, text));
  const ranges = () => element("th", { className: "ranges" }, ...["P", "mid", "M"].map((text) => element("span", {}, text)));
  const table = element("table", { className: "bins" }, element("caption", {}, `${pairName(family, method)}${factoredNote([method])}`),
    element("tr", {}, ...header), element("tr", {}, element("th", { scope: "col" }, "steel ρs"), ...COLUMN_EDGES.map(ranges)), ...body);
  return element("div", {}, element("div", { className: "scroll" }, table),
    downloadButton(name, ["rho_s", "lambda_oe", "cases", ...Object.values(RANGES)], data),
    element("span", { className: "quiet" }, countsLine(method, rows)));
}

function comparisonRow(family, method, rows) {
  // The guided cases of a search were chosen for being unsafe, so they count for the worst alone.
  const sample = rows.filter((row) => INDEX.sampled[row]);
  const [errors, worst] = [unsafe(method.eps_min, sample), unsafe(method.eps_min, rows).at(-1) ?? null];
  if (!errors.length) return [familyName(family), methodName(method), worst, null, null, null, countsLine(method, rows)];
  const at = 0.99 * (errors.length - 1);
  const p99 = errors[Math.floor(at)] + (at % 1) * (errors[Math.ceil(at)] - errors[Math.floor(at)]);
  const waste = sample.reduce((sum, row) => sum + (method.eps_conservative[row] ?? 0), 0) / errors.length;
  const beyond = errors.filter((error) => error > 5).length / errors.length;
  return [familyName(family), methodName(method), worst, p99, 100 * beyond, 100 * waste, countsLine(method, rows)];
}

function showOverview(state) {
  const rows = filteredRows(state);
  const pairs = [...groupBy(rows, (row) => INDEX.family[row])]
    .flatMap(([family, members]) => chosenMethods(state).map((method) => [family, method, members]));
  const tables = pairs.map(([family, method, members]) => binTable(method, family, members));
  document.getElementById("bins").replaceChildren(...(tables.length ? tables : ["No case passes these filters."]));
  const numbers = ["unsafe at worst (%)", "99th percentile (%)", "cases unsafe by over 5% (%)", "strength wasted (%)"];
  document.getElementById("comparison").replaceChildren(element("h2", {}, "Methods by family"),
    dataTable(`Unsafe error and waste${INDEX.sampled.includes(false) ? "; all but the worst are of the even sample" : ""}${factoredNote(chosenMethods(state))}`,
      [["family"], ["method"], ...numbers.map((n) => [n, fixed(1)]), ["cases"]],
      pairs.map((pair) => comparisonRow(...pair))));
  const faulty = ALL_ROWS.filter((row) => ["failed", "flagged"].includes(INDEX.status[row]));
  const problems = faulty.map((row) => [caseName(row, state.units), INDEX.section[row], INDEX.frame[row], INDEX.status[row], INDEX.note[row]]);
  document.getElementById("problems").replaceChildren(element("h2", {}, "Failed and flagged cases"), problems.length
    ? dataTable("Failed and flagged cases", [["case"], ["section"], ["frame"], ["status"], ["cause"]], problems, (place) => caseLink(faulty[place])) : "None.");
}

function showBin(state) {
  const section = document.getElementById("cases");
  const method = INDEX.methods[parseInt(state.bin)];
  const rows = method ? filteredRows(state).filter((row) => binKey(method, row) === state.bin && judged(method, row)) : [];
  for (const button of document.querySelectorAll(".bins button")) button.setAttribute("aria-pressed", button.value === state.bin);
  section.hidden = !rows.length || !chosenMethods(state).includes(method);
  if (section.hidden) return;
  rows.sort((a, b) => (method.eps_min[a] ?? Infinity) - (method.eps_min[b] ?? Infinity));
  const [first] = rows;
  const name = `${pairName(INDEX.family[first], method)}, steel ratio ${RATIO_LABELS.get(INDEX.rho_s[first])}, slenderness ${columnLabel(method.lambda_low[first])}`;
  const columns = [["case"], ...Object.values(RANGES).map((range) => [`${range}: unsafe by (%)`, fixed(2)]),
    ["λoe", fixed(2)], ["section"], ["frame"]];
  const data = rows.map((row) => [caseName(row, state.units), ...Object.keys(RANGES).map((range) => unsafeBy(method[range][row])),
    method.lambda_oe[row], INDEX.section[row], INDEX.frame[row]]);
  section.replaceChildren(element("h2", {}, `${rows.length} cases, worst first; negative is safe${factoredNote([method])}`),
    dataTable(name, columns, data, (place) => caseLink(rows[place])));
}
