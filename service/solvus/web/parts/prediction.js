// Shows a prediction: one value with its interval, or a table of them.

import { h } from "../core/dom.js";
import { written } from "../core/numbers.js";
import {
  cellOf,
  inChosenUnits,
  inWords,
  labelOf,
  numberOf,
  shown,
  unitOf,
} from "../core/quantities.js";
import { digitsOf, evidence, evidenceMark } from "./evidence.js";
import { cosolventColumns } from "./measurements.js";
import { badge, facts, quantityColumn, quantityFacts, rowNumbers, table } from "./tables.js";
import { warningList } from "./warnings.js";

const DERIVED = ["concentration", "mass_ratio", "schmidt_number"];
const OF_SOLVENT = ["density", "viscosity"];

export const levelOf = ({ interval }) => `${written(100 * interval.confidence, 4, true)} % interval`;

/** `at` takes a point's value from a field of the answer. */
function rangeMark(answer, at) {
  const isOutside = at(answer.extrapolated);
  if (isOutside === null) return badge("Range unknown", "caution");
  if (!isOutside) return badge("Within range", "good");
  const names = Object.keys(answer.extrapolated_in).filter((name) =>
    at(answer.extrapolated_in[name]),
  );
  const plain = names.map((name) => inWords(name.replace("cosolvents.", "")));
  return badge(plain.length ? `Extrapolated in ${plain.join(", ")}` : "Extrapolated", "caution");
}

/** As in "313.15 K, 15 MPa, 5 mol% ethanol". */
export function conditionsOf({ temperature, pressure, cosolvents, solvent }) {
  const blend = Object.entries(cosolvents ?? {}).map(
    ([name, it]) => `${shown("cosolvent", it)} ${inWords(name)}`,
  );
  const medium = solvent && solvent !== "co2" ? [`in ${inWords(solvent)}`] : [];
  return [shown("temperature", temperature), shown("pressure", pressure), ...blend, ...medium].join(
    ", ",
  );
}

function onePoint(answer, quantity) {
  const [digits, fewer] = [digitsOf(answer), digitsOf(answer, 3)];
  const bounds = `${numberOf(quantity, answer.lower, fewer)} to ${shown(quantity, answer.upper, fewer)}`;
  const level = h("span.hint", `${levelOf(answer)} `);
  const interval = answer.lower === null ? "No interval" : [level, h("span.bounds", bounds)];
  return h(
    "div.answer",
    h(
      "div.headline",
      h("p.hint", `${labelOf(quantity)} at ${conditionsOf(answer)}`),
      h("p.value", numberOf(quantity, answer[quantity], digits), h("small", ` ${unitOf(quantity)}`)),
      h("p", interval),
      h("p.actions", evidenceMark(answer), rangeMark(answer, (value) => value)),
    ),
    facts(...quantityFacts(answer, DERIVED, digits), ...quantityFacts(answer, OF_SOLVENT)),
  );
}

/** A value, its interval and its mark share a cell, so that none scrolls out of sight alone. */
function manyPoints(answer, quantity) {
  const [digits, fewer] = [digitsOf(answer), digitsOf(answer, 3)];
  const failures = new Map(answer.errors.map((it) => [it.index, it.detail]));
  const value = (_, at) => {
    if (failures.has(at)) return h("span.error", failures.get(at));
    const bounds = [answer.lower, answer.upper].map((it) => cellOf(quantity, it?.[at], fewer));
    return h(
      "div.estimate",
      h("b", cellOf(quantity, answer[quantity][at], digits)),
      !answer.interval.reason && h("small", bounds.join(" to ")),
      answer.extrapolated?.[at] !== false && rangeMark(answer, (values) => values?.[at] ?? null),
    );
  };
  const unit = unitOf(quantity) + (answer.interval.reason ? "" : `, ${levelOf(answer)}`);
  const beside = (names, digits) =>
    names.filter((it) => answer[it]).map((it) => quantityColumn(it, answer[it], labelOf(it), digits));
  const columns = [
    rowNumbers,
    quantityColumn("temperature", answer.temperature, "T"),
    quantityColumn("pressure", answer.pressure, "P"),
    ...cosolventColumns(answer.cosolvents),
    { title: labelOf(quantity), unit, prose: true, cell: value },
    ...beside(DERIVED, digits),
    ...beside(OF_SOLVENT),
  ];
  return table("Predictions", columns, answer.temperature);
}

export function prediction(answer, modelTitle) {
  const quantity = "diffusivity" in answer ? "diffusivity" : "mole_fraction";
  const hasRows = Array.isArray(answer.temperature);
  // An answer from several sources lists them in a table.
  const library = answer.library?.sources?.length ? null : answer.library;
  const basis = [
    `Model: ${modelTitle}. `,
    library && `Constants: ${library.source}. `,
    library?.aard_percent && `The paper reports a mean deviation of ${library.aard_percent} %. `,
    answer.interval.reason,
  ];
  return [
    inChosenUnits(() => (hasRows ? manyPoints : onePoint)(answer, quantity)),
    warningList(answer.warnings, { hasRows }),
    inChosenUnits(() => evidence(answer)),
    h("p.hint", basis),
  ];
}
