// Labelled inputs. A field's `loc` is its place in a request, which is also how the API names
// a field at fault.

import { Problem } from "./api.js";
import { fill, h, newId } from "./dom.js";
import { readNumber, readNumbers } from "./numbers.js";
import { cellOf, labelOf, onUnitChange, unitOf } from "./quantities.js";

const byElement = new WeakMap();
// As the API refuses a bare one: the unit beside a field may never have been looked at.
const COLDEST_KELVIN = 200;
export const UNITS = {
  temperature: ["K", "°C", "°F"],
  pressure: ["MPa", "bar", "barg", "kPa", "atm", "psi"],
};
export const FILE_PRESSURE_UNITS = [...UNITS.pressure, "psig", "Pa"];

/** `read` gives its value, or undefined when it is empty. It may throw a RangeError. */
export function field({ loc, label, hint, input, beside, read, required }) {
  const [note, error] = [h("div.hint", { id: newId() }, hint), h("p.error", { id: newId() })];
  input.id = newId();
  input.setAttribute("aria-describedby", `${note.id} ${error.id}`);
  input.ariaRequired = required ? "true" : null;
  const caption = h("label", { for: input.id }, label);
  const element = h("div.field", caption, h("div.control", input, beside), note, error);
  const self = {
    element,
    input,
    note,
    loc: [loc].flat(),
    read() {
      const value = read();
      if (value === undefined && required) throw new RangeError("This is needed.");
      return value;
    },
    setText(text) {
      input.value = text;
      input.dispatchEvent(new Event("input")); // It does not bubble, so no form takes it for typing.
    },
    setError(text) {
      fill(error, text);
      input.ariaInvalid = text ? "true" : null;
    },
  };
  element.addEventListener("input", () => self.setError(null));
  byElement.set(element, self);
  return self;
}

const textInput = (placeholder, type = "text") =>
  h("input", {
    type,
    placeholder,
    autocomplete: "off",
    autocapitalize: "off",
    spellcheck: "false",
  });

export function textField({ placeholder, type, suggestions, parse = (text) => text, ...rest }) {
  const input = textInput(placeholder, type);
  const list = suggestions && h("datalist", { id: newId() }, options(suggestions));
  if (list) input.setAttribute("list", list.id);
  const read = () => (input.value.trim() ? parse(input.value.trim()) : undefined);
  return field({ ...rest, input, beside: list, read });
}

/** Each choice is a value, or a value and its label. */
export const options = (choices) =>
  choices.map((it) => [it].flat()).map(([value, label]) => h("option", { value }, label ?? value));

export function selectField({ choices, ...rest }) {
  const input = h("select", options(choices));
  return field({ ...rest, input, read: () => input.value || undefined });
}

/** Gives "150 bar", or with no `units` a bare number. With `several`, it gives a list of them. */
export function numberField({ units = [], several, placeholder, ...rest }) {
  const input = textInput(placeholder);
  const unit = h("select", { "aria-label": `Unit of ${rest.label}` }, options(units));
  const numbers = () => (several ? readNumbers(input.value) : [readNumber(input.value)]);
  const read = () => {
    if (!input.value.trim()) return undefined;
    const cold = unit.value === "K" && numbers().find((it) => it < COLDEST_KELVIN);
    if (cold) throw new RangeError(`${cold} K is unlikely. Is it in °C? Choose that unit.`);
    const values = numbers().map((it) => (units.length ? `${it} ${unit.value}` : it));
    return several ? values : values[0];
  };
  const beside = units.length > 1 ? unit : units.map((it) => h("span.unit", it));
  const self = field({ ...rest, input, beside, read });
  if (units.length === 1) input.ariaLabel = `${rest.label} (${units[0]})`;
  // "40,50" could be meant as two values, so say at once what a comma was taken for.
  const echo = self.element.appendChild(h("p.hint.echo", { "aria-live": "polite" }));
  input.addEventListener("input", () => {
    try {
      fill(echo, input.value.includes(",") && `Read as ${numbers().join("; ")}`);
    } catch {
      fill(echo);
    }
  });
  return Object.assign(self, { unit });
}

/** A number field for one of the API's quantities. */
export function quantityField(name, settings = {}) {
  const choices = UNITS[name.split("_").at(-1)];
  const units = choices ?? [unitOf(name)].filter(Boolean);
  const self = numberField({ loc: name, label: labelOf(name), units, ...settings });
  if (choices) {
    // The unit of a number that is already typed must never change under it.
    const follow = () => self.input.value || (self.unit.value = unitOf(name));
    onUnitChange(self.element, follow);
    follow();
    self.setValue = (inSi) => {
      self.unit.value = unitOf(name);
      self.setText(cellOf(name, inSi));
    };
  }
  return self;
}

/** As in "sample: S-1042; operator: AB". */
export function pairsField({ placeholder, ...rest }) {
  const pair = (text) => {
    const [, key, value] = text.match(/^\s*([^:]*[^:\s])\s*:\s*(.*\S)\s*$/) ?? [];
    if (!key) throw new RangeError(`Write pairs, as in ${placeholder}.`);
    return [key, value];
  };
  const parse = (text) => {
    const pairs = text
      .split(";")
      .filter((it) => it.trim())
      .map(pair);
    if (new Map(pairs).size < pairs.length) throw new RangeError("A name is given twice.");
    return Object.fromEntries(pairs);
  };
  return textField({ ...rest, placeholder, parse });
}

/** Radio buttons, drawn as one row of segments. */
export function segments(label, choices, value, onChoice) {
  const name = newId();
  const segment = ([own, text]) => {
    const radio = { type: "radio", name, value: own, checked: own === value };
    return h("label", h("input", { ...radio, onchange: () => onChoice(own) }), h("span", text));
  };
  return h("div.segments", { role: "radiogroup", "aria-label": label }, choices.map(segment));
}

export const fieldGrid = (...fields) =>
  h(
    "div.fields",
    fields.flat().map((it) => it.element),
  );

export const fieldsIn = (root) =>
  [...root.querySelectorAll(".field")].map((it) => byElement.get(it));

/** Copies what was typed under `from` to the same fields under `to`. Says whether there was any. */
export function carryOver(from, to) {
  const typed = new Map(
    fieldsIn(from)
      .filter((it) => it.input.value)
      .map((it) => [`${it.loc}`, it]),
  );
  const heirs = fieldsIn(to).filter((it) => typed.has(`${it.loc}`));
  for (const { loc, setText, unit } of heirs) {
    setText(typed.get(`${loc}`).input.value);
    if (unit) unit.value = typed.get(`${loc}`).unit.value;
  }
  return heirs.length > 0;
}

/** The values of the fields under `root`, or `only` of those named, nested as in a request. */
export function readFields(root, only) {
  const [values, faults] = [{}, []];
  for (const { loc, read } of fieldsIn(root)) {
    if (only && !only.includes(loc[0])) continue;
    try {
      const value = read();
      if (value === undefined) continue;
      loc.slice(0, -1).reduce((outer, name) => (outer[name] ??= {}), values)[loc.at(-1)] = value;
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      faults.push({ loc, detail: error.message });
    }
  }
  if (faults.length) throw new Problem({ detail: faults[0].detail, fields: faults });
  return values;
}
