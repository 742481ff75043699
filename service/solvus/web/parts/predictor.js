// Asks for conditions, and predicts at them.

import { fetchJson, modelsByName } from "../core/api.js";
import { announce, fill, folded, form, h, submitButton } from "../core/dom.js";
import { fieldGrid, quantityField, readFields, selectField, textField } from "../core/fields.js";
import { everyCombination } from "../core/grid.js";
import { capitalized, inChosenUnits, inWords, shownRange } from "../core/quantities.js";
import { Task } from "../core/task.js";
import { codePanel } from "./code.js";
import { downloads } from "./downloads.js";
import { prediction } from "./prediction.js";

export const SEVERAL = "Several values, as in 10; 15; 20, give every combination.";

const cosolventField = (name) =>
  quantityField("cosolvent", {
    loc: ["cosolvents", name],
    label: capitalized(inWords(name)),
    several: true,
    placeholder: "0",
  });

function rareFields(kind) {
  const hint = "In place of the computed one.";
  const levels = [["", "95 %"], "68 %", "90 %", "99 %"];
  const given = ["density", ...(kind === "diffusion" ? ["viscosity"] : [])];
  return fieldGrid(
    selectField({ loc: "confidence", label: "Interval", choices: levels }),
    given.map((name) => quantityField(name, { hint })),
  );
}

/** `fields` come first in the form, and go into the request. `use` says what to predict from. */
export function predictor({ kind, cosolvents = [], solvents = [], fields = [] }) {
  let source = null;
  let wasAsked = false;
  const conditions = [
    ...["temperature", "pressure"].map((name) =>
      quantityField(name, { several: true, required: true }),
    ),
    ...cosolvents.map(cosolventField),
  ];
  const solvent = textField({
    loc: "solvent",
    label: "Solvent",
    placeholder: "co2",
    suggestions: solvents,
  });
  if (solvents.length && !solvents.includes("co2")) solvent.input.value = solvents[0];
  const inputs = form(
    predict,
    fieldGrid(fields, conditions, kind === "diffusion" ? solvent : []),
    h(
      "div.actions",
      submitButton("Predict"),
      h("p.hint", SEVERAL),
      folded("More options", rareFields(kind)),
    ),
  );
  const task = new Task({ form: inputs, outdated: "The inputs have changed. Press “Predict”." });
  inputs.addEventListener("input", () => (wasAsked = false));

  function predict() {
    wasAsked = true;
    const load = async (signal) => {
      const typed = everyCombination(readFields(inputs));
      const solute = source.solute && { solute: { ...source.solute, ...typed.solute } };
      const request = { path: `${kind}/predict`, json: { ...source, ...typed, ...solute } };
      return [request, ...(await Promise.all([fetchJson(request, signal), modelsByName()]))];
    };
    const show = ([request, answer, models]) => {
      const result = h(
        "div.stack",
        prediction(answer, models.get(answer.model)?.title ?? answer.model),
      );
      announce(result.querySelector(".headline")?.textContent ?? "The predictions are ready.");
      const files = downloads(
        "Download the prediction",
        `${answer.solute.name} prediction`,
        ["csv", "xlsx", "json"],
        request,
      );
      return [result, files, codePanel("This prediction", request)];
    };
    task.run("Predicting", load, show, () => (wasAsked = false));
  }

  /** What stood here was of another source, so it is predicted anew, or else removed. */
  function use(body, range = {}) {
    source = body;
    for (const { loc, note } of conditions) {
      const covered = range[loc.join(".")] ?? range[loc[0]]?.[loc[1]];
      const name = loc.length > 1 ? "cosolvent" : loc[0];
      fill(note, covered && inChosenUnits(() => `Fitted on ${shownRange(name, covered)}`));
    }
    if (wasAsked && source) predict();
    else task.clear();
  }

  /** `state` is in SI. */
  function predictAt(state) {
    for (const it of conditions.slice(0, 2)) it.setValue(state[it.loc[0]]);
    predict();
  }

  return { element: h("div.stack", inputs, task.element), use, predictAt };
}
