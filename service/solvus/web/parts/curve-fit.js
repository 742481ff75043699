// From a detector's file to a diffusion coefficient.

import { Problem, fetchJson, withQuery } from "../core/api.js";
import { announce, button, card, fill, folded, form, h, submitButton } from "../core/dom.js";
import {
  fieldGrid,
  fieldsIn,
  numberField,
  options,
  quantityField,
  readFields,
  selectField,
  textField,
} from "../core/fields.js";
import { counted } from "../core/numbers.js";
import { Task } from "../core/task.js";
import { codePanel } from "./code.js";
import { curveResult } from "./curve-result.js";
import { downloads } from "./downloads.js";
import { figure } from "./figure.js";
import { fileDrop } from "./file-source.js";
import { optionField, textOptions } from "./import-options.js";
import { saveForm } from "./saving.js";
import { SAMPLE_COLUMN, sampleTrace } from "./sample-trace.js";

const METHODS = [
  ["taylor", "Taylor dispersion"],
  ["cir", "Impulse response (CIR)"],
];
const OF_READING = ["time_unit", "decimal", "delimiter", "encoding", "sheet"];

function setupFields() {
  const size = (name, label, units, required) =>
    numberField({ loc: ["column", name], label, units, required });
  return {
    method: selectField({ loc: "method", label: "Method", choices: METHODS }),
    channel: selectField({ loc: "channel", label: "Channel", choices: [["", "–"]] }),
    length: size("length", "Column length", ["m"], true),
    radius: size("radius", "Inner radius", ["mm"], true),
    coil: size("coil_radius", "Coil radius", ["m"], false),
    velocity: quantityField("velocity", { hint: "Needed for CIR." }),
    temperature: quantityField("temperature", { hint: "To check the flow, and to save." }),
    pressure: quantityField("pressure"),
  };
}

const rareFields = () => [
  optionField("time_unit", "Time unit", ["s", "min"]),
  numberField({
    loc: "window",
    label: "Time window",
    units: ["min", "s"],
    several: true,
    hint: "First; last",
  }),
  textField({ loc: "solvent", label: "Solvent", placeholder: "co2" }),
  quantityField("density"),
  quantityField("viscosity"),
  ...textOptions(),
];

/** The figure's route takes numbers, where the fit's takes the file. */
function plotRequest({ channel, ...query }, channels) {
  const setup = Object.fromEntries(Object.entries(query).filter(([it]) => !OF_READING.includes(it)));
  const chosen = channel ? [channels[channel - 1]] : channels;
  const curves = chosen.map(({ time, signal, wavelength }) => ({ time, signal, wavelength }));
  return {
    path: "diffusion/fit-curve/plot",
    json: { ...setup, ...(curves.length > 1 ? { curves } : curves[0]) },
  };
}

function savingCard(request) {
  const adds = selectField({
    loc: "adds",
    label: "Its row",
    choices: [
      ["", "Starts a dataset"],
      ["yes", "Joins the dataset of this name"],
    ],
  });
  let name;
  const saving = saveForm({
    label: "Save as a dataset",
    fields: [textField({ loc: "solute", label: "Solute", required: true }), adds],
    requestFor({ adds: joins, ...naming }) {
      name = naming.name;
      return withQuery(request, { ...naming, dataset: joins && name });
    },
    describe: (answer) => ({
      what: "the diffusivity",
      name,
      collection: "datasets",
      id: answer.dataset_id,
    }),
  });
  return folded("Save this result", saving.element);
}

export function curveFit() {
  let upload = null;
  const fields = setupFields();
  const formats = "Text, Excel, ANDI, or an instrument's export";
  const drop = fileDrop("Drop a detector's file, or choose one", formats, (file) =>
    take(file, file.name),
  );
  const inputs = form(
    fit,
    fieldGrid(Object.values(fields)),
    folded("More options", fieldGrid(rareFields())),
    h("div.actions", submitButton("Fit the curve")),
  );
  const task = new Task({
    form: inputs,
    outdated: "The inputs have changed. Press “Fit the curve”.",
  });
  const listing = new Task({ form: inputs });

  function showChannels(channels) {
    const { input } = fields.channel;
    const before = input.value;
    const together = channels.length > 1 && channels.every((it) => it.wavelength);
    fill(
      input,
      options([
        ...(together ? [["", "All wavelengths"]] : []),
        ...channels.map((it, at) => [at + 1, it.name]),
      ]),
    );
    if ([...input.options].some((it) => it.value === before)) input.value = before;
    return h(
      "p.hint",
      `${counted(channels.length, "channel")}; the first has ${counted(channels[0].time.length, "sample")}.`,
    );
  }

  /** Only the options of reading, since the column may not be described yet. */
  function readChannels(signal) {
    const query = readFields(inputs, OF_READING);
    return fetchJson({ path: "diffusion/traces", query, upload }, signal).then((it) => it.channels);
  }

  function take(given, name) {
    // The sample's column must not pass for that of a real file.
    for (const [name, value] of Object.entries(
      upload && !(upload instanceof File) ? SAMPLE_COLUMN : {},
    )) {
      if (fields[name].input.value === String(value)) fields[name].setText("");
    }
    upload = given;
    drop.show(name);
    fill(fields.channel.input, options([["", "–"]]));
    task.clear();
    listing.run("Reading", readChannels, showChannels);
  }

  function fit() {
    listing.clear();
    const load = async (signal) => {
      if (!upload) throw new Problem({ detail: "Choose a detector's file first." });
      const channels = await readChannels(signal);
      signal.throwIfAborted();
      showChannels(channels);
      const request = { path: "diffusion/fit-curve/upload", query: readFields(inputs), upload };
      return [await fetchJson(request, signal), request, channels];
    };
    task.run("Fitting the curve", load, ([answer, request, channels]) => {
      const result = h("div.stack", curveResult(answer));
      announce(result.querySelector(".headline").textContent);
      return [
        result,
        figure(plotRequest(request.query, channels), "Response curve and its fit"),
        downloads("Download the result", "response curve", ["json"], request),
        savingCard(request),
        codePanel("This fit", request),
      ];
    });
  }

  function trySample() {
    take(sampleTrace(), "Synthetic, with D = 8 × 10⁻⁹ m²/s");
    for (const it of fieldsIn(inputs)) it.setText(it.input.options?.[0].value ?? "");
    for (const [name, value] of Object.entries(SAMPLE_COLUMN)) fields[name].setText(value);
    fit();
  }

  const sample = h("div.actions", button("Try a synthetic trace", trySample, "small"));
  return h(
    "div.split",
    card("Response curve", drop.element, sample, listing.element, inputs),
    card(
      "Diffusion coefficient",
      task.element,
      h("p.hint.until-result", "Choose a trace, and describe its column."),
    ),
  );
}
