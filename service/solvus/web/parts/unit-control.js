// Chooses the units in which temperatures and pressures are shown.

import { h } from "../core/dom.js";
import { options } from "../core/fields.js";
import { remembered } from "../core/memory.js";
import { chooseUnits } from "../core/quantities.js";

const PAIRS = ["K, MPa", "K, bar", "°C, MPa", "°C, bar"];

export function unitControl() {
  const chosen = remembered("localStorage", "units");
  const select = h("select", { "aria-label": "Units shown", autocomplete: "off" }, options(PAIRS));
  const apply = () => chooseUnits(...select.value.split(", "));
  select.addEventListener("change", () => {
    chosen.set(select.value);
    apply();
  });
  if (PAIRS.includes(chosen.get())) select.value = chosen.get();
  apply();
  return select;
}
