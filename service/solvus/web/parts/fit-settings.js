// What a fit may be told beyond its data: which rows, the solute's properties, and how to fit.

import { builtIn, builtInList, fetchJson, modelsByName } from "../core/api.js";
import { fill, folded, form, h, submitButton } from "../core/dom.js";
import {
  fieldGrid,
  numberField,
  pairsField,
  quantityField,
  readFields,
  selectField,
} from "../core/fields.js";
import { inWords, shown } from "../core/quantities.js";
import { Task } from "../core/task.js";
import { rowsTable, withUnits } from "./measurements.js";
import { rowLimits } from "./row-choice.js";

const OF_A_COSOLVENT = [
  "molar_mass",
  "critical_temperature",
  "critical_pressure",
  "acentric_factor",
  "kij",
];
const TABLE = "sublimation_pressure";

const otherWays = () => [
  numberField({
    loc: ["solute", TABLE, "pressure"],
    label: "Sublimation pressures",
    units: ["Pa", "kPa", "bar"],
    several: true,
    hint: "As in 0.1; 0.4",
  }),
  quantityField("temperature", {
    loc: ["solute", TABLE, "temperature"],
    label: "At temperatures",
    several: true,
  }),
  pairsField({
    loc: ["solute", "fedors_groups"],
    label: "Fedors groups",
    placeholder: "CH3: 2; COOH: 1",
  }),
  pairsField({
    loc: ["solute", "unifac_groups"],
    label: "UNIFAC groups",
    placeholder: "ACH: 4; COOH: 1",
  }),
];

const methodFields = () => [
  selectField({
    loc: "objective",
    label: "Minimise",
    choices: [
      ["", "The model's default"],
      ["aard", "AARD"],
      ["log_least_squares", "Squares of logarithms"],
      ["weighted", "Squares by uncertainty"],
    ],
  }),
  selectField({
    loc: "property_source",
    label: "Density and viscosity",
    choices: [
      ["", "The default"],
      ["reference", "Reference equation"],
      ["mixture", "Reference equation, extended to mixtures"],
      ["peng_robinson", "Peng-Robinson"],
      ["given", "The data's own"],
    ],
  }),
];

const group = (title, fields) => h("fieldset", h("legend", title), fieldGrid(fields));

/** Says under each field what holds if it is left empty. */
function showKnown(fields, solute) {
  const load = (signal) => fetchJson({ path: "solutes/estimate", json: solute.sent }, signal);
  const task = new Task();
  task.run("Looking up the solute", load, ({ solute_sources }) => {
    for (const { loc, note } of fields) {
      const known =
        loc[1] in solute.own
          ? { value: solute.own[loc[1]], origin: "data" }
          : solute_sources[loc[1]];
      const origin =
        { data: "with the data", library: "in the library" }[known?.origin] ?? known?.origin;
      fill(note, known && `${shown(loc[1], known.value)}, ${origin}`);
    }
  });
  return task.element;
}

export async function loadCatalog() {
  const [models, cosolvents] = await Promise.all([modelsByName(), builtIn("cosolvents")]);
  return {
    models,
    reported: (await builtInList("models")).default_report,
    cosolvents: cosolvents.map((it) => it.name),
  };
}

/** `read()` gives the body of a fit or a comparison of the dataset, but for the model. */
export function fitSettings(dataset, source, catalog, onSubmit) {
  const sent = withUnits(dataset.solute, dataset.units);
  const models = [...catalog.models.values()].filter((it) => it.kind === dataset.kind);
  const names = new Set(["molar_mass", ...models.flatMap((it) => it.solute_properties)]);
  const needsTable = names.delete(TABLE);
  const properties = [...names].map((name) => quantityField(name, { loc: ["solute", name] }));
  const isKnown = (name) =>
    catalog.cosolvents.includes(name) || dataset.cosolvent_definitions?.[name];
  const unknown = Object.keys(dataset.data.cosolvents ?? {}).filter((name) => !isKnown(name));
  const definition = (name) =>
    group(
      `Cosolvent ${inWords(name)}`,
      OF_A_COSOLVENT.map((it) => quantityField(it, { loc: ["cosolvent_definitions", name, it] })),
    );
  const again = () => h("div.actions", submitButton("Fit again"));
  const fold = folded(
    "Solute properties and fit settings",
    dataset.kind === "solubility" && unknown.map(definition),
    group("The solute", [...properties, ...(needsTable ? otherWays() : [])]),
    showKnown(properties, { sent, own: dataset.solute }),
    group("The fit", methodFields()),
    again(),
  );
  const rows = folded("Leave out rows, or fit a range", rowLimits(), again());
  rows.addEventListener("toggle", () => rows.lastChild.append(rowsTable(dataset)), { once: true });
  const element = form(onSubmit, rows, fold);

  function read() {
    const { solute, cosolvent_definitions, ...method } = readFields(element);
    const defined = { ...source.cosolvent_definitions, ...cosolvent_definitions };
    return {
      solute: solute || source.data ? { ...sent, ...solute } : undefined,
      ...source,
      cosolvent_definitions: Object.keys(defined).length ? defined : undefined,
      ...method,
    };
  }

  /** The service blames the data for a cosolvent that it lacks. The remedy is in this form. */
  function locate(problem) {
    const [field] = problem.code === "unknown_cosolvent" ? problem.fields : [];
    if (field) field.loc = ["cosolvent_definitions", field.loc.at(-1)];
    throw problem;
  }

  return { form: element, fold, read, locate };
}
