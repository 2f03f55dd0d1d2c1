// The whole state of the page lives in the URL's fragment, so any view can be linked to.

const FILTERS = ["method", "family", "type", "fc", "units"];
const form = document.getElementById("filters");
let shown = {};

function readState() {
  const state = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  if (!Object.hasOwn(INDEX.unit_systems, state.units)) state.units = shown.units ?? INDEX.units;
  return state;
}

function address(changes) {
  const entries = Object.entries({ ...readState(), ...changes }).filter(([, value]) => value);
  return `#${new URLSearchParams(entries)}`;
}

const go = (changes) => { location.hash = address(changes); };
const caseLink = (row) => address({ section: INDEX.section[row], frame: INDEX.frame[row] });

function showFilters(state) {
  const units = INDEX.unit_systems[state.units];
  const named = (values) => distinct(values).map((value) => [value, value]);
  const strengths = distinct(INDEX.fc).sort((a, b) => a - b)
    .map((fc) => [fc, fc ? `${Number((fc / units.stress).toPrecision(4))} ${units.stress_name}` : "no concrete"]);
  const choices = { method: INDEX.methods.map((method) => [method.name, methodName(method)]), family: Object.entries(INDEX.kinds),
    type: named(INDEX.frame_type), fc: strengths };
  for (const name of FILTERS) {
    const options = name === "units" ? [["us", "US (kip, in)"], ["si", "metric (kN, m, mm)"]] : [["", "all"], ...choices[name]];
    form.elements[name].replaceChildren(...options.map(([value, text]) => element("option", { value }, text)));
    form.elements[name].value = state[name] ?? "";
  }
}

function moveTo(id) {
  const section = document.getElementById(id);
  section.focus({ preventScroll: true });
  section.scrollIntoView();
}

async function show() {
  const [state, before] = [readState(), shown];
  const changed = (...names) => names.some((name) => state[name] !== before[name]);
  shown = state;
  if (changed(...FILTERS)) {
    showFilters(state);
    showOverview(state);
  }
  if (changed(...FILTERS, "bin")) showBin(state);
  if (changed("bin") && state.bin && !state.section) moveTo("cases");
  if (changed("section", "frame", "method", "units")) await showCase(state);
  if (changed("section", "frame") && state.section) moveTo("case");
}

// A link to a part of the page must not replace the fragment, which holds the filters and the case.
for (const link of document.querySelectorAll('a[href^="#"]:not([href*="="])')) {
  link.onclick = (event) => { event.preventDefault(); moveTo(link.hash.slice(1)); };
}
form.onchange = ({ target }) => go({ [target.name]: target.value });
addEventListener("hashchange", show);
show();
document.body.dataset.ready = "true";
// The plotting library is large, so it loads once the first screen has been painted.
requestAnimationFrame(() => setTimeout(() => loadScript("plotly.min.js").catch(() => {})));
