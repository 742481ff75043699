// The library of solutes, and predictions from its published constants.

import { fetchJson, modelsByName } from "../core/api.js";
import { announce, card, folded, h, heading, link } from "../core/dom.js";
import { selectField, textField } from "../core/fields.js";
import { counted } from "../core/numbers.js";
import {
  inChosenUnits,
  inWords,
  isQuantity,
  labelOf,
  shown,
  shownRange,
} from "../core/quantities.js";
import { Task } from "../core/task.js";
import { predictor } from "../parts/predictor.js";
import { facts, table } from "../parts/tables.js";

const cosolventsOf = (constants) => Object.keys(constants.range.cosolvents ?? {});

function propertyTable({ properties, sources }) {
  const columns = [
    { title: "Property", cell: labelOf },
    { title: "Value", numeric: true, cell: (name) => shown(name, properties[name]) },
    { title: "Source", cell: (name) => sources[name] },
  ];
  return table("Properties", columns, Object.keys(properties).filter(isQuantity));
}

function constantsTable(sets, models) {
  const covered = ({ range }) =>
    ["temperature", "pressure"].filter((it) => range[it]).map((it) => shownRange(it, range[it]));
  const columns = [
    { title: "Model", cell: (it) => models.get(it.model).title },
    { title: "Range", cell: (it) => [...covered(it), ...cosolventsOf(it).map(inWords)].join(", ") },
    { title: "Paper's AARD", unit: "%", numeric: true, cell: (it) => String(it.aard_percent) },
    { title: "Source", cell: (it) => [it.source, it.caveat && h("p.hint", it.caveat)] },
  ];
  return table("Published constants", columns, sets);
}

function isothermTable(isotherms) {
  const columns = [
    { title: "Temperature", numeric: true, cell: (it) => shown("temperature", it.temperature) },
    {
      title: "Pressure",
      numeric: true,
      cell: (it) => it.pressure_range && shownRange("pressure", it.pressure_range),
    },
    { title: "A", numeric: true, cell: (it) => String(it.A) },
    { title: "B", unit: "m³/kg", numeric: true, cell: (it) => String(it.B) },
    { title: "Used", cell: (it) => (it.used ? "Yes" : "No") },
    { title: "Source", cell: (it) => it.source },
  ];
  return [h("p.equation", "ln(y P/1 bar) = A + B rho"), table("Isotherms", columns, isotherms)];
}

function solubilityCard(solute, models) {
  const own = solute.models
    .map((name) => models.get(name))
    .filter((it) => it.kind === "solubility");
  if (!own.length) return null;
  const choices = [["", "The library's choice"], ...own.map((it) => [it.name, it.title])];
  const predicting = predictor({
    kind: "solubility",
    cosolvents: [...new Set(solute.parameter_sets.flatMap(cosolventsOf))],
    fields: own.length > 1 ? [selectField({ loc: "model", label: "Model", choices })] : [],
  });
  predicting.use({ solute: solute.name });
  return card("Predict its solubility", predicting.element);
}

function showSolute([solute, models]) {
  const { name, formula, cas, synonyms, isotherms, parameter_sets, examples } = solute;
  announce(`Showing ${name}.`);
  const about = card(
    name,
    facts(
      ["Formula", formula],
      cas && ["CAS number", cas],
      synonyms.length > 0 && ["Also called", synonyms.join("; ")],
    ),
    inChosenUnits(() => propertyTable(solute)),
    isotherms.length > 0 &&
      folded(
        `Bartle's isotherms (${isotherms.length})`,
        inChosenUnits(() => isothermTable(isotherms)),
      ),
    parameter_sets.length > 0 &&
      folded(
        `Published constants (${parameter_sets.length})`,
        inChosenUnits(() => constantsTable(parameter_sets, models)),
      ),
    examples.length > 0 &&
      h(
        "p.actions",
        h("span.hint", "Fit its measurements"),
        examples.map((it) => link(it, "fit", "example", it)),
      ),
  );
  return [about, solubilityCard(solute, models)];
}

export function solutesView() {
  let openName = null;
  const [listing, detail] = [new Task(), new Task()];
  const search = textField({ loc: "search", label: "Search by name", type: "search" });

  function markOpen() {
    for (const it of listing.element.querySelectorAll("a"))
      it.ariaCurrent = it.textContent === openName ? "true" : null;
  }

  function list() {
    const load = (signal) =>
      fetchJson({ path: "solutes", query: { search: search.read() } }, signal);
    listing.run("Searching", load, ({ items }) => {
      queueMicrotask(markOpen);
      const entry = (it) => h("li", link(it.name, "solutes", it.name), h("small", it.formula));
      if (search.read()) announce(`${counted(items.length, "solute")} found.`);
      return [h("p.hint", counted(items.length, "solute")), h("ul.index", items.map(entry))];
    });
  }

  async function enter(name) {
    if (!name || name === openName) return;
    openName = name;
    markOpen();
    const load = (signal) =>
      Promise.all([
        fetchJson({ path: `solutes/${encodeURIComponent(name)}` }, signal),
        modelsByName(),
      ]);
    await detail.run("Loading", load, showSolute);
    detail.focus();
  }

  search.input.addEventListener("input", list);
  list();
  const lead = "Published properties and constants, to predict with no measurement of your own.";
  const right = h("div", detail.element, h("p.card.hint.until-result", "Choose a solute."));
  return {
    content: [
      heading("Solute library", lead),
      h("div.split", card("Solutes", search.element, listing.element), right),
    ],
    enter,
  };
}
