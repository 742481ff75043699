// All that follows from one dataset: the ranking, the chosen model's fit, predictions and saving.

import { fetchJson } from "../core/api.js";
import { announce, card, fill, h, panel } from "../core/dom.js";
import { carryOver } from "../core/fields.js";
import { percent } from "../core/numbers.js";
import { Task } from "../core/task.js";
import { codePanel } from "./code.js";
import { downloads } from "./downloads.js";
import { fitSettings } from "./fit-settings.js";
import { parameterSet, titleOf } from "./parameter-set.js";
import { predictor } from "./predictor.js";
import { modelChoice } from "./ranking.js";
import { rowChoice } from "./row-choice.js";
import { nameOf, saveForm } from "./saving.js";

const OUTDATED = "The settings have changed. Press “Fit again”.";
const FIT_FILES = ["csv", "xlsx", "json", "python", "matlab"];
const REPORTS = ["docx", "html", "xlsx"];

/** What was typed into the `earlier` one is kept, as far as it can hold for these data. */
export function analysis(dataset, source, catalog, earlier) {
  const { kind } = dataset;
  const { models } = catalog;
  const cosolvents = Object.keys(dataset.data.cosolvents ?? {});
  let [model, fitted] = [undefined, null];
  const settings = fitSettings(dataset, source, catalog, start);
  const rows = rowChoice(dataset, start);
  const ranking = new Task();
  const fitting = new Task({ form: settings.form, outdated: OUTDATED });
  const unranked = h("div.stack");
  const predicting = predictor({
    kind,
    cosolvents,
    solvents: [...new Set(dataset.data.solvent)],
  });
  const saving = saveForm({
    label: "Save the fit and its data",
    requestFor({ name, metadata }) {
      const notes = { ...dataset.metadata, ...metadata };
      return { path: `${kind}/fit`, json: { ...fitted, name, metadata: notes } };
    },
    describe: (set) => ({
      what: titleOf(set, models),
      name: nameOf(set),
      collection: "parameter-sets",
      id: set.id,
    }),
  });
  const report = downloads("Report", `${dataset.solute.name} report`, REPORTS, () => {
    // The model on show joins the usual ones.
    const usual = catalog.reported[kind];
    const json = { ...read(), models: model && !usual.includes(model) ? [...usual, model] : undefined };
    return { path: `${kind}/report`, json };
  });
  const uses = h(
    "div.stack.uses",
    card("Predict", predicting.element),
    card("Save", saving.element),
  );

  function read() {
    const body = settings.read();
    const select = { ...rows.read(), ...body.select };
    return { ...body, select: Object.keys(select).length ? select : undefined };
  }

  /** Predicting and saving are open only while the fit on show is the one that they would use. */
  function setFitted(body, range) {
    fitted = body;
    uses.inert = !body;
    predicting.use(body && { fit: { ...body, save: false } }, range);
    saving.clear();
  }

  function choose(name) {
    model = name;
    fit();
  }

  function rank() {
    const list = (comparison) =>
      modelChoice({
        comparison,
        models,
        kind,
        chosen: model ?? comparison?.default_model,
        onChoice: choose,
      });
    const load = async (signal) => {
      const request = { path: `${kind}/compare`, json: read() };
      return [await fetchJson(request, signal), request];
    };
    const show = ([comparison, request]) => {
      return [list(comparison), codePanel("This ranking", request)];
    };
    fill(unranked);
    ranking.run("Ranking the models", load, show, () => void fill(unranked, list(null)));
  }

  function fit() {
    setFitted(null);
    const load = async (signal) => {
      const body = { model, ...read() };
      const request = { path: `${kind}/fit`, json: { ...body, save: false } };
      return [await fetchJson(request, signal).catch(settings.locate), body, request];
    };
    fitting.run("Fitting", load, ([set, body, request]) => {
      const title = titleOf(set, models);
      setFitted({ ...body, model: set.model }, set.range);
      announce(
        `${title}: mean deviation ${percent(set.statistics.aard_percent)}. Warnings: ${set.warnings.length}.`,
      );
      const files = downloads("Download the fit", title, FIT_FILES, request);
      return [
        parameterSet(set, models, { ...request, path: `${kind}/fit/plot` }, files),
        codePanel("This fit", request),
      ];
    });
  }

  function start() {
    fit();
    rank();
  }

  settings.form.addEventListener("input", () => {
    ranking.outdate(OUTDATED);
    setFitted(null);
  });
  const subject = `${kind} of ${dataset.solute.name}`;
  const { fold } = settings;
  if (earlier?.subject === subject) {
    fold.open = carryOver(earlier.settings, fold);
    // Few models take a cosolvent that varies, so the one chosen may not suit these data.
    if (`${earlier.cosolvents}` === `${cosolvents}`) model = earlier.model();
    carryOver(earlier.conditions, predicting.element);
  }
  start();
  const element = h(
    "div.analysis",
    panel(
      "Fit",
      fitting.element,
      h("p.until-result", "This fit needs what is marked below."),
      settings.form,
    ),
    card("Models", ranking.element, unranked),
    uses,
  );
  const stop = () => [ranking, fitting].forEach((it) => it.clear());
  return {
    element,
    subject,
    cosolvents,
    tools: [rows.element, report],
    settings: fold,
    conditions: predicting.element,
    model: () => model,
    stop,
  };
}
