// What an extraction loop yields and costs, with its figures.

import { h } from "../core/dom.js";
import { plainly, written } from "../core/numbers.js";
import { capitalized, inChosenUnits, inWords, shown, shownRange } from "../core/quantities.js";
import { codePanel } from "./code.js";
import { digitsOf } from "./evidence.js";
import { figure } from "./figure.js";
import { levelOf } from "./prediction.js";
import { badge, quantityColumn, table } from "./tables.js";
import { warningList } from "./warnings.js";

// Label, unit, and that unit's size in SI.
const YIELDS = {
  co2_per_solute: ["CO₂ for a kg of product", "kg", 1],
  energy_per_solute: ["Heat and work for a kg", "MJ", 1e6],
  loading: ["Loading", "g/kg", 1e-3],
  residual_loading: ["Residual loading", "g/kg", 1e-3],
  recovery: ["Recovery", "%", 1e-2],
  selectivity: ["Selectivity", "kg/kg", 1],
};
const GOALS = {
  co2: "Least CO₂",
  energy: "Least energy",
  selectivity: "Most selectivity",
  pressure: "Lowest pressure",
};

const cell = (value, size, digits) => plainly(value === null ? null : value / size, digits);

function headline(loop) {
  const { temperature, pressure } = loop.states.extractor;
  const where = `${shown("temperature", temperature, 4)} and ${shown("pressure", pressure, 4)}`;
  const [lower, upper] = [loop.lower.co2_per_solute, loop.upper.co2_per_solute];
  const rounded = (value) => written(value, digitsOf(loop, 3));
  const bounds = upper === null ? "kg or more" : `to ${rounded(upper)} kg`;
  const edges = loop.edges?.map(inWords).join(" and the ");
  return h(
    "div.headline",
    h("p.hint", loop.objective ? `${GOALS[loop.objective]}: at ${where}` : `At ${where}`),
    h(
      "p.value",
      rounded(loop.co2_per_solute),
      h("small", ` kg of CO₂ for a kg of ${loop.solute.name}`),
    ),
    lower !== null && h("p", `${levelOf(loop)}: ${rounded(lower)} ${bounds}`),
    loop.second &&
      h("p", `Selectivity over ${loop.second.solute.name}: ${rounded(loop.selectivity)} kg/kg`),
    loop.flows && h("p", `${rounded(3600 * loop.flows.co2)} kg/h of CO₂ go round.`),
    h("p.hint", "This is the equilibrium limit, in pure CO₂. A real bed is slower."),
    edges && badge(`At the window's ${edges}`),
    loop.extrapolated && badge("Outside the data", "caution"),
  );
}

function regionNote({ region }) {
  if (!region) return null;
  const spans = ["temperature", "pressure"].map((name) =>
    shownRange(
      name,
      region[name].map((it) => Number(it.toPrecision(name === "pressure" ? 3 : 5))),
    ),
  );
  const share = `${Math.round(100 * region.share)} %`;
  return h(
    "p.hint",
    `The interval cannot tell the best from ${share} of the window, within ${spans.join(" and ")}.`,
  );
}

function yieldTable(loop) {
  const column = (title, values) => ({
    title,
    numeric: true,
    cell: (name) => cell(values[name], YIELDS[name][2], name === "recovery" ? 3 : digitsOf(loop, 3)),
  });
  const columns = [
    { title: "Quantity", cell: (name) => `${YIELDS[name][0]} (${YIELDS[name][1]})` },
    column("Value", loop),
    column("Lower", loop.lower),
    column("Upper", loop.upper),
  ];
  const names = Object.keys(YIELDS).filter((name) => name in loop);
  return table("Yield", columns, names);
}

function dutyTable(loop) {
  const column = (title, unit, values, size, digits = digitsOf(loop, 3)) =>
    values && { title, unit, numeric: true, cell: (name) => cell(values[name], size, digits) };
  const columns = [
    { title: "Duty", cell: capitalized },
    column("For CO₂", "kJ/kg", loop.duties, 1e3, 3),
    column("For product", "MJ/kg", loop.duties_per_solute, 1e6),
    column("Power", "kW", loop.powers, 1e3),
  ];
  return table("Duties", columns.filter(Boolean), Object.keys(loop.duties));
}

function stateTable({ states }) {
  const valuesOf = (name) => Object.values(states).map((it) => it[name]);
  const columns = [
    { title: "State", cell: (place) => capitalized(inWords(place)) },
    ...["temperature", "pressure", "density", "enthalpy", "vapor_fraction"].map((name) =>
      quantityColumn(name, valuesOf(name)),
    ),
    { title: "Phase", cell: (place) => capitalized(inWords(states[place].phase ?? "–")) },
  ];
  return table("States", columns, Object.keys(states));
}

export function showLoop(loop, request) {
  const { objective, loading, ...plant } = request.json;
  const { temperature, pressure } = loop.states.extractor;
  const atBest = { ...plant, extractor: { temperature, pressure } };
  return [
    inChosenUnits(() => headline(loop)),
    loop.objective && [
      figure({ path: "process/best-conditions/plot", json: request.json }, "Over the window"),
      inChosenUnits(() => regionNote(loop)),
    ],
    figure({ path: "process/extraction/plot", json: atBest }, "The loop"),
    warningList(loop.warnings, { hasRows: false }),
    yieldTable(loop),
    dutyTable(loop),
    inChosenUnits(() => stateTable(loop)),
    codePanel("This calculation", request),
  ];
}
