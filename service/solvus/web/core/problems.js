// Puts a refusal beside the field that it names, in words that suit a page.

import { fieldsIn } from "./fields.js";

// The API tells a program what to send. Here there is a field for that.
const REWORDED = [
  [/ Settle it with `\w+`, as in .*$/, ""],
  [/ Give the solute as an object: \{.*?\}\./, ""],
  [/: see `(skipped|solute_sources)`/, ""],
  [/^data\.([\w.]+)\[(\d+)\]:/, (_, column, index) => `Row ${Number(index) + 1}, ${column}:`],
  [/^data(\.cosolvents\.\w+)?: /, ""],
  [/ Describe another in `cosolvent_definitions`.*$/, " A fit needs its constants."],
  [/`cosolvent_definitions` for/, "the constants of"],
  [/^1 rows, sheets or blocks were/, "1 row, sheet or block was"],
  [/ of `GET \/solutes`/, ""],
];

export const reworded = (detail) =>
  REWORDED.reduce((text, [pattern, words]) => text.replace(pattern, words), detail);

export function clearErrors(form) {
  for (const it of fieldsIn(form)) it.setError(null);
}

/** The field at that place or within it, as `solute.name` is within `solute`. */
function fieldAt(form, loc) {
  const agrees = (it) => it.loc.every((part, at) => at >= loc.length || part === loc[at]);
  return fieldsIn(form).find(agrees);
}

/** Gives the fields that it marked, and the text that no field took. */
export function placeErrors(problem, form) {
  if (problem.code === "unauthorized") return [[], "This Solvus needs a key. Enter it at the top."];
  const [marked, elsewhere] = [[], []];
  for (const { loc, detail } of problem.fields) {
    const found = form && fieldAt(form, loc);
    if (!found) elsewhere.push(detail);
    else if (!marked.includes(found)) {
      found.setError(reworded(detail));
      marked.push(found);
    }
  }
  for (const { element } of marked) {
    for (let at = element; (at = at.parentElement?.closest("details"));) at.open = true;
  }
  return [marked, reworded(marked.length ? elsewhere.join(" ") : problem.detail)];
}
