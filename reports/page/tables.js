// Building and downloading tables. Text only ever enters the page as text nodes, so ids cannot become markup.

function element(tag, properties = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (name.startsWith("aria-")) node.setAttribute(name, value);
    else node[name] = value;
  }
  node.append(...children);
  return node;
}

function csvCell(value) {
  if (value === null || value === undefined) return "";
  if (typeof value === "number") return String(Number(value.toPrecision(9)));
  // A spreadsheet would run text that starts like a formula.
  const text = /^\s*[=+\-@]/.test(value) ? `'${value}` : value;
  return /[",\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function downloadButton(name, header, rows, label = "Download CSV") {
  const onclick = () => {
    const text = [header, ...rows].map((row) => row.map(csvCell).join(",")).join("\n");
    const href = URL.createObjectURL(new Blob(["\ufeff", text, "\n"], { type: "text/csv" }));
    element("a", { href, download: `${name.replace(/[^\w.-]+/g, "_")}.csv` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  };
  return element("button", { type: "button", className: "download", onclick, "aria-label": `${label}: ${name}` }, label);
}

const MOST_ROWS_SHOWN = 1500;
const fixed = (places) => (value) => value.toFixed(places);
const significant = (value) => String(Number(value.toPrecision(5)));
const unsafeBy = (eps) => (eps === null ? null : -100 * eps);

// A column is [heading, how to show a number]; without the second it holds text. `link` gives the address of the row in a place.
function dataTable(name, columns, rows, link = null) {
  const kind = (column) => ({ className: columns[column][1] ? "" : "text" });
  const cell = (value, column, place) => {
    const text = value === null ? "–" : (columns[column][1] || String)(value);
    return element("td", kind(column), column === 0 && link ? element("a", { href: link(place) }, text) : text);
  };
  const header = columns.map(([heading], column) => element("th", { scope: "col", ...kind(column) }, heading));
  const body = rows.slice(0, MOST_ROWS_SHOWN).map((row, place) => element("tr", {}, ...row.map((v, i) => cell(v, i, place))));
  const table = element("table", { "aria-label": name },
    element("thead", {}, element("tr", {}, ...header)), element("tbody", {}, ...body));
  const rest = rows.length > MOST_ROWS_SHOWN ? `The first ${MOST_ROWS_SHOWN} rows; the download has all ${rows.length}.` : "";
  return element("div", {}, element("p", {}, element("b", {}, name)), element("div", { className: "scroll" }, table),
    downloadButton(name, columns.map(([heading]) => heading), rows), rest);
}
