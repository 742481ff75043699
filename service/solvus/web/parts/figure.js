// A figure from the service, with the choice of its kind.

import { fetchBlob, withQuery } from "../core/api.js";
import { h } from "../core/dom.js";
import { segments } from "../core/fields.js";
import { capitalized, onUnitChange, unitOf } from "../core/quantities.js";
import { Task } from "../core/task.js";
import { downloads } from "./downloads.js";

export const FIGURE_KINDS = {
  solubility: ["isotherms", "parity", "residuals", "consistency", "map"],
  diffusion: ["isotherms", "hydrodynamic", "parity", "residuals", "map"],
};
const [NARROWEST, WIDEST] = [320, 720];
let favourite = null;

/** Drawn at the width that it gets, so that its text is of a size to read. */
async function imageIn(place, request, alt, signal) {
  await null; // By then a new figure stands in the page.
  const width = Math.min(Math.max(place.clientWidth || WIDEST, NARROWEST), WIDEST);
  const theme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : undefined;
  const sized = withQuery(request, {
    width,
    height: Math.max(Math.round(0.7 * width), 280),
    theme,
    heading: false,
  });
  const src = URL.createObjectURL(await fetchBlob(sized, signal));
  const image = h("img", { src, alt });
  await image.decode().finally(() => URL.revokeObjectURL(src));
  return image;
}

export function figure(request, subject, kinds = []) {
  let kind = kinds.includes(favourite) ? favourite : kinds[0];
  const task = new Task();
  const choose = (chosen) => draw((favourite = chosen));
  const choice =
    kinds.length > 0 &&
    segments(
      "Figure",
      kinds.map((it) => [it, capitalized(it)]),
      kind,
      choose,
    );

  /** The service says which kinds suit this set. */
  function turnToSuitable(problem) {
    const suitable = problem.kinds?.filter((it) => kinds.includes(it)) ?? [];
    if (!suitable.length || suitable.includes(kind)) return false;
    const radios = [...choice.querySelectorAll("input")];
    const first = radios.find((it) => it.value === suitable[0]);
    first.checked = true;
    if (choice.contains(document.activeElement)) first.focus();
    for (const radio of radios) {
      radio.disabled = !suitable.includes(radio.value);
      radio.parentElement.title = radio.disabled ? "This figure does not suit this set." : "";
    }
    draw(suitable[0]);
    return true;
  }

  function draw(chosen = kind) {
    kind = chosen;
    const asked = withQuery(request, {
      kind,
      pressure_unit: unitOf("pressure"),
      temperature_unit: unitOf("temperature"),
    });
    const title = kind ? `${capitalized(kind)}: ${subject}` : subject;
    const show = (image) => [
      h("div.picture", image),
      downloads("Download the figure", title, ["svg", "png", "pdf"], asked),
    ];
    task.run(
      "Drawing",
      (signal) => imageIn(task.element, asked, title, signal),
      show,
      turnToSuitable,
    );
  }

  draw();
  return onUnitChange(h("div.figure.stack", choice, task.element), draw);
}
