// A fit or a paper's constants: its errors, warnings, figures and parameters.

import { button, folded, h } from "../core/dom.js";
import { counted, percent, withError, written } from "../core/numbers.js";
import { inChosenUnits, inWords, isQuantity, labelOf, shown } from "../core/quantities.js";
import { copyText } from "./code.js";
import { FIGURE_KINDS, figure } from "./figure.js";
import { facts, table } from "./tables.js";
import { warningList } from "./warnings.js";

const FEW_PARAMETERS = 8;
const AARD = "The average absolute relative deviation from the measurements";

function keyFacts({ statistics, crossover_pressure, provenance, selection }) {
  const leftOut = selection?.left_out.length;
  const whole = leftOut ? ` of ${statistics.points + leftOut}` : "";
  return facts(
    statistics && [h("abbr", { title: AARD }, "AARD"), percent(statistics.aard_percent)],
    statistics && ["Largest", percent(statistics.max_deviation_percent)],
    statistics && ["Bias", `${written(statistics.bias_percent, 2)}\u00a0%`],
    statistics && ["Points", `${statistics.points}${whole}`],
    crossover_pressure && ["Crossover", shown("pressure", crossover_pressure, 3)],
    provenance.origin !== "fit" && ["Origin", provenance.origin],
  );
}

/** Parameters are strongly correlated, so the rounded ones would give other predictions. */
function parameterTable({ parameters, parameter_units, standard_errors, fixed, undetermined }) {
  const names = Object.keys(parameters);
  const value = (name) => {
    const remark = name in fixed ? "fixed" : undetermined.includes(name) && "undetermined";
    if (!remark && standard_errors[name]) return withError(parameters[name], standard_errors[name]);
    return [written(parameters[name], 6, true), remark && h("small", ` ${remark}`)];
  };
  const unit = (text) => text !== "1" && [" ", h("small", `(${text})`)];
  const breakable = (name) => name.split(/(?<=_)/).map((it, at) => [at > 0 && h("wbr"), it]);
  const hasErrors = names.some((name) => standard_errors[name]);
  const columns = [
    { title: "Parameter", cell: (name) => [breakable(name), unit(parameter_units[name])] },
    { title: "Value", unit: hasErrors && "± standard error", numeric: true, cell: value },
  ];
  const lines = [
    ["parameter", "value", "standard_error", "unit"],
    ...names.map((it) => [it, parameters[it], standard_errors[it], parameter_units[it]]),
  ];
  const said = h("span.hint", "to calculate with");
  const copy = () => copyText(lines.map((it) => it.join("\t")).join("\n"), said);
  return [
    table("Parameters", columns, names),
    h("div.actions", button("Copy in full", copy, "small"), said),
  ];
}

function parameters(set, model) {
  const count = Object.keys(set.parameters).length;
  const { equation, objective, property_source } = set.provenance;
  const basis = Object.entries(model?.basis ?? {}).map(([name, unit]) => `${name} in ${unit}`);
  const added = Object.entries(set.solute_sources ?? {}).filter(
    ([name, it]) => isQuantity(name) && typeof it.value === "number",
  );
  const about = () => [
    basis.length > 0 && `The equation takes ${basis.join(", ")}. `,
    objective && `Objective: ${inWords(objective)}. `,
    `Solvent properties: ${inWords(property_source)}. `,
    added.map(([name, it]) => `${labelOf(name)}: ${shown(name, it.value)} (${it.origin}). `),
  ];
  const values = [h("p.equation", equation), count > 0 && parameterTable(set)];
  const isLong = count > FEW_PARAMETERS;
  const description = folded(
    "About this model",
    model && [h("p.hint", `${model.source}.`), h("p.hint", model.limits)],
    inChosenUnits(() => h("p.hint", about())),
  );
  description.open = isLong;
  return [isLong ? folded(counted(count, "parameter"), values) : values, description];
}

export const titleOf = (set, models) =>
  `${models.get(set.model)?.title ?? set.model}, ${set.solute.name}`;

/** `plot` is the request that draws it, and `more` follows its parameters. */
export function parameterSet(set, models, plot, ...more) {
  const isUnsaid = set.caveat && !set.warnings.some((it) => it.detail === set.caveat);
  const caveat = isUnsaid ? [{ code: "caveat", detail: set.caveat }] : [];
  const hasPanels = set.cosolvents?.length > 0 || set.solvents?.length > 1;
  // The test of consistency draws the MST line, whichever model was fitted.
  const subject = (kind) => titleOf(kind === "consistency" ? { ...set, model: "mst" } : set, models);
  return h(
    "div.result",
    figure(plot, subject, set.members ? ["family"] : FIGURE_KINDS[set.kind], hasPanels),
    h(
      "div.stack",
      inChosenUnits(() => keyFacts(set)),
      warningList([...caveat, ...set.warnings]),
      parameters(set, models.get(set.model)),
      more,
    ),
  );
}
