// Stores a result under a name. Nothing else on the page stores anything.

import { Problem, fetchJson } from "../core/api.js";
import { announce, form, h, link, submitButton } from "../core/dom.js";
import { fieldGrid, pairsField, readFields, textField } from "../core/fields.js";
import { Task } from "../core/task.js";

const randomKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

export const nameOf = (record) => (record.name ? `${record.name}@${record.version}` : "unnamed");

/** `requestFor(values)` is what stores, and `describe(answer)` says what that stored and where. */
export function saveForm({ label, fields = [], requestFor, describe }) {
  const hint = "A name in use gets its next version.";
  const inputs = fieldGrid(
    textField({ loc: "name", label: "Name", hint, required: true }),
    fields,
    pairsField({
      loc: "metadata",
      label: "Notes to search by",
      placeholder: "sample: S-1042; lab: B",
    }),
  );
  const element = form(save, inputs, h("div.actions", submitButton(label)));
  const task = new Task({ form: element, retries: false });
  let last = {};

  async function store() {
    const request = requestFor(readFields(element));
    // The same key again, so that a second press after a lost answer stores no second version.
    const text = JSON.stringify(request);
    if (last.text !== text || last.upload !== request.upload)
      last = { text, upload: request.upload, once: randomKey() };
    // With no signal: giving up on the answer would not undo the saving.
    return fetchJson({ ...request, once: last.once }).catch((problem) => {
      if (problem.code !== "forbidden") throw problem;
      throw new Problem({
        detail: "Nothing was saved: this is a read key, and saving needs a write key.",
      });
    });
  }

  function save() {
    if (task.isBusy) return;
    task.run("Saving", store, (answer) => {
      last = {};
      const { what, name, collection, id } = describe(answer);
      announce(`Saved as ${name}.`);
      return h("p.saved", `Saved ${what} as `, link(name, "stored", collection, id), ".");
    });
  }

  return {
    element: h("div.stack", element, task.element),
    clear: () => task.isBusy || task.clear(),
  };
}
