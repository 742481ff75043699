// The CO2 calculator.

import { builtIn, fetchJson } from "../core/api.js";
import { announce, card, fill, folded, form, h, heading, submitButton } from "../core/dom.js";
import { fieldGrid, quantityField, readFields, selectField } from "../core/fields.js";
import { everyCombination } from "../core/grid.js";
import {
  capitalized,
  inChosenUnits,
  inWords,
  isQuantity,
  labelOf,
  numberOf,
  unitOf,
} from "../core/quantities.js";
import { Task } from "../core/task.js";
import { codePanel } from "../parts/code.js";
import { downloads } from "../parts/downloads.js";
import { cosolventColumns } from "../parts/measurements.js";
import { conditionsOf } from "../parts/prediction.js";
import { SEVERAL, cosolventField } from "../parts/predictor.js";
import { badge, facts, quantityColumn, quantityFacts, rowNumbers, table } from "../parts/tables.js";
import { warningList } from "../parts/warnings.js";

const PAIRS = [
  ["temperature", "pressure"],
  ["temperature", "density"],
  ["pressure", "density"],
  ["pressure", "enthalpy"],
  ["pressure", "entropy"],
  ["enthalpy", "entropy"],
  ["temperature", "vapor_fraction"],
  ["pressure", "vapor_fraction"],
];

const propertiesOf = (state) => Object.keys(state).filter(isQuantity);
const phaseOf = (phase) => capitalized(inWords(phase));

function oneState(state) {
  const others = propertiesOf(state).filter(
    (name) => !["temperature", "pressure", "density"].includes(name),
  );
  return [
    h(
      "div.headline",
      h("p.hint", `Density at ${conditionsOf(state)}`),
      h("p.value", numberOf("density", state.density), h("small", ` ${unitOf("density")}`)),
      badge(phaseOf(state.phase)),
    ),
    facts(...quantityFacts(state, others)),
  ];
}

function manyStates(state) {
  const failures = new Map(state.errors.map((it) => [it.index, it.detail]));
  const phase = (_, at) =>
    failures.has(at) ? h("span.error", failures.get(at)) : phaseOf(state.phase[at]);
  const defined = propertiesOf(state).filter((name) => state[name].some((it) => it !== null));
  const columns = defined.map((name) => quantityColumn(name, state[name]));
  const first = [rowNumbers, ...columns.splice(0, 2), ...cosolventColumns(state.cosolvents)];
  return table("States", [...first, { title: "Phase", cell: phase }, ...columns], state.phase);
}

function showState([state, request]) {
  const hasRows = Array.isArray(state.phase);
  const { equation_of_state, enthalpy_reference } = state.provenance;
  const zero =
    enthalpy_reference && ` Enthalpy and entropy have the ${enthalpy_reference} reference state.`;
  const result = inChosenUnits(() => (hasRows ? manyStates : oneState)(state));
  announce(result.querySelector(".headline")?.textContent ?? "The states are ready.");
  return [
    result,
    warningList(state.warnings, { hasRows }),
    h("p.hint", `${equation_of_state}.`, zero),
    downloads("Download", "co2", ["csv", "xlsx", "json"], request),
    codePanel("This calculation", request),
  ];
}

export function co2View() {
  const variables = new Map(
    PAIRS.flat().map((name) => [name, quantityField(name, { several: true, required: true })]),
  );
  const label = (pair) => capitalized(pair.map(labelOf).join(" and ").toLowerCase());
  const given = selectField({
    loc: "given",
    label: "Given",
    choices: PAIRS.map((pair, at) => [at, label(pair)]),
  });
  const [pair, listing] = [h("div.contents"), new Task()];
  const showPair = () =>
    fill(pair, fieldGrid(PAIRS[given.input.value].map((name) => variables.get(name))));
  const inputs = form(
    calculate,
    given.element,
    pair,
    folded("Cosolvents", listing.element),
    h("div.actions", submitButton("Calculate"), h("p.hint", SEVERAL)),
  );
  const task = new Task({ form: inputs, outdated: "The inputs have changed. Press “Calculate”." });

  function calculate() {
    const load = async (signal) => {
      const { given: _, ...values } = readFields(inputs);
      const request = { path: "co2/state", json: everyCombination(values) };
      return [await fetchJson(request, signal), request];
    };
    task.run("Calculating", load, showState);
  }

  given.input.addEventListener("change", showPair);
  showPair();
  listing.run(
    "Listing the cosolvents",
    () => builtIn("cosolvents"),
    (items) => fieldGrid(items.map((it) => cosolventField(it.name))),
  );
  const lead = "Density, transport and thermal properties, pure or with a cosolvent.";
  const result = card(
    "Properties",
    task.element,
    h("p.hint.until-result", "Give a state to see its properties."),
  );
  return {
    content: [heading("CO₂ calculator", lead), h("div.split", card("State", inputs), result)],
  };
}
