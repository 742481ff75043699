// Shows a file's table with each column's reading, and a menu that corrects it. The API takes a
// correction as a title to read instead.

import { fill, folded, h } from "../core/dom.js";
import { FILE_PRESSURE_UNITS, UNITS, fieldGrid, numberField, selectField } from "../core/fields.js";
import { counted } from "../core/numbers.js";
import { meaningOf, placeOf } from "./reading.js";

const inUnits = (label, symbol, units) =>
  units.map((unit) => [`${symbol} (${unit})`, `${label}, ${unit}`]);
const MEASURES = [
  ...inUnits("Mole fraction", "y", ["mol/mol", "mol%", "mmol/mol"]),
  ...["ln y", "log y", "-log y"].map((it) => [it, `Mole fraction, as ${it}`]),
  ...inUnits("Solubility", "S", ["g/L", "mg/L", "mol/L", "mmol/L", "g/kg", "mg/kg", "g/Nm3"]),
  ...inUnits("Mass fraction", "w", ["wt%"]),
  ...inUnits("Diffusivity", "D12", ["m2/s", "cm2/s"]),
];
const TITLES = [
  ...inUnits("Temperature", "T", UNITS.temperature),
  ...inUnits("Pressure", "P", FILE_PRESSURE_UNITS),
  ...MEASURES,
  ["uncertainty", "Uncertainty, absolute"],
  ["RSD (%)", "Uncertainty, %"],
  ...inUnits("Cosolvent fraction", "cosolvent", ["mol%", "mol/mol", "wt%"]),
  ...inUnits("Density", "rho", ["kg/m3", "g/cm3"]),
  ...inUnits("Viscosity", "eta", ["uPa s", "mPa s", "Pa s"]),
  ...inUnits("Molar mass", "M", ["g/mol"]),
  ["solute", "Name of the solute"],
  ["solvent", "Name of the solvent"],
  ["cosolvent", "Name of the cosolvent"],
];
const ISOTHERMS = "isotherms";
const MOST_TABLES = 2;
const [WIDEST, MARGINS, COLUMN_WIDTH] = [1536, 150, 176];

function menu(key, label, titles) {
  const choices = [["", "As titled"], ...titles, ["ignore", "Nothing: ignore it"]];
  return selectField({ loc: ["columns", key], label, choices });
}

/** The controls of one column, which outlast each reading. */
function corrector(key, { column }) {
  const holds = menu(key, `Column ${column} holds`, TITLES);
  const factor = numberField({ loc: ["scales", key], label: `Factor of ${column}` });
  let scale = null;
  // Another title would silently drop the power of ten in the file's own.
  holds.input.addEventListener("change", () => {
    if (holds.input.value && !factor.input.value && scale !== 1) factor.input.value = scale ?? "";
  });
  return {
    element: h("div.corrector", holds.element, factor.element),
    setScale: (read) => (factor.input.placeholder = (scale = read) ?? ""),
  };
}

/** `controlsOf` gives a column's menu, unless that already stands in another table. */
function band(table, columns, controlsOf) {
  const row = (heading, cell) => h("tr", h("th", { scope: "row" }, heading), columns.map(cell));
  const cell = (it, ...content) => h(it.role === "ignored" ? "td.ignored" : "td", content);
  const title = (it) => h("th", { scope: "col" }, h("small", it.column), ` ${it.title}`);
  const reading = (it) => cell(it, meaningOf(it), it.detail && h("small", it.detail));
  return h(
    "table",
    h("thead", row(table.transposed ? "Column" : "Line", title)),
    h(
      "tbody.cells",
      table.lines.map((line, at) => row(line, (it) => cell(it, it.cells[at]))),
    ),
    h(
      "tbody.readings",
      row("Read as", reading),
      row("Correct", (it) => h("td", controlsOf(it))),
    ),
  );
}

/** Columns that the window has no room for go on below, so that no reading is out of sight. */
function sheet(table, controlsOf) {
  const most = Math.max(2, Math.floor((Math.min(innerWidth, WIDEST) - MARGINS) / COLUMN_WIDTH));
  const count = Math.ceil(table.columns.length / most);
  const size = Math.ceil(table.columns.length / count);
  const bands = Array.from({ length: count }, (_, at) =>
    band(table, table.columns.slice(at * size, (at + 1) * size), controlsOf),
  );
  const region = { role: "group", "aria-label": "Columns as read", tabindex: 0 };
  return [h("div.sheet", region, bands), placeOf(table)];
}

export function columnEditor() {
  const [correctors, element] = [new Map(), h("div.stack")];
  const labelled = fieldGrid(menu(ISOTHERMS, "Each isotherm or isobar holds", MEASURES));
  let keyOf = (it) => it.column;

  /** In several tables, one letter means several columns, so their titles name them. */
  function showReading(tables, needsLabelled = false) {
    const titles = new Set(tables.flatMap((it) => it.columns.map((column) => column.title)));
    keyOf = ({ column, title }) =>
      title && !correctors.has(column) && (tables.length > 1 || titles.has(column))
        ? title
        : column;
    const unplaced = new Map(correctors);
    const placed = new Set();
    const controlsOf = (column) => {
      const key = keyOf(column);
      if (placed.has(key)) return null;
      if (!correctors.has(key)) correctors.set(key, corrector(key, column));
      placed.add(key);
      unplaced.delete(key);
      correctors.get(key).setScale(column.scale);
      return correctors.get(key).element;
    };
    const focused = document.activeElement;
    const sheets = tables.map((it) => sheet(it, controlsOf));
    const rest = sheets.slice(MOST_TABLES);
    const isSet = (it) => [...it.querySelectorAll("select, input")].some((input) => input.value);
    fill(
      element,
      sheets.slice(0, MOST_TABLES),
      rest.length > 0 && folded(counted(rest.length, "more table"), rest),
      (needsLabelled || isSet(labelled)) && labelled,
      // A correction of another table still holds while this one is refused.
      [...unplaced.values()].map((it) => it.element).filter(isSet),
    );
    if (element.contains(focused)) focused.focus();
  }

  /** A refusal has the reading so far, and its `example` names the columns in doubt. */
  function locate(problem) {
    const isOfColumns = ["columns", "scales"].includes(problem.option);
    const [named] = isOfColumns ? problem.example.map((it) => it.split(":")[0]) : [];
    if (problem.tables) showReading(problem.tables, named === ISOTHERMS);
    const column = problem.tables?.[0]?.columns.find((it) => it.column === named);
    if (named) problem.fields[0].loc = [problem.option, column ? keyOf(column) : named];
  }

  return { element, showReading, locate };
}
