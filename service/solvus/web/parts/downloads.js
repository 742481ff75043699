// Buttons that save an answer as a file. A plain link could not carry the key.

import { fetchBlob, withQuery } from "../core/api.js";
import { announce, button, h } from "../core/dom.js";
import { Task } from "../core/task.js";

function saveAs(blob, filename) {
  const href = URL.createObjectURL(blob);
  h("a", { href, download: filename }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  announce(`Downloaded ${filename}.`);
}

export function downloads(label, stem, formats, request) {
  const tasks = formats.map(() => new Task());
  const safeStem = stem.replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 80);
  const choice = (format, index) => {
    const extension = format === "export" ? "json" : format;
    const asked = format === "json" ? request : withQuery(request, { format });
    const load = (signal) => fetchBlob(asked, signal);
    const save = (blob) => saveAs(blob, `${safeStem}.${extension}`);
    const start = () => tasks[index].run("Preparing the file", load, save);
    return button(extension.toUpperCase(), start, "small");
  };
  const group = { role: "group", "aria-label": label };
  const buttons = h(
    "div.actions",
    group,
    h("span.hint", label),
    h("div.actions", formats.map(choice)),
  );
  return h(
    "div",
    buttons,
    tasks.map((it) => it.element),
  );
}
