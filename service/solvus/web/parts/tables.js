// Tables, and lists of facts.

import { h } from "../core/dom.js";
import { counted } from "../core/numbers.js";
import { labelOf, cellOf, shown, unitOf } from "../core/quantities.js";

const [MOST_ROWS, FEW_ROWS] = [500, 40];

/** No column may hide beyond an edge, so a table that is too wide has its rows stacked. */
const widths = new ResizeObserver((entries) =>
  requestAnimationFrame(() => {
    for (const { target } of entries) {
      if (!target.isConnected) widths.unobserve(target);
      target.classList.remove("stacked");
      target.classList.toggle("stacked", target.scrollWidth > target.clientWidth);
    }
  }),
);

/** A column is {title, unit?, numeric?, prose?, cell(row, index)}. A long table scrolls. */
export function table(label, columns, rows) {
  const style = (column) => ({ class: column.numeric ? "numeric" : column.prose && "prose" });
  const named = (it) => ({ "data-title": it.unit ? `${it.title} (${it.unit})` : it.title });
  const title = (it) =>
    h("th", { scope: "col", ...style(it) }, it.title, it.unit && h("small", ` ${it.unit}`));
  const cells = (row, index) =>
    h(
      "tr",
      columns.map((it) => h("td", { ...style(it), ...named(it) }, it.cell(row, index))),
    );
  const body = h("tbody", rows.slice(0, MOST_ROWS).map(cells));
  const whole = h("table", { "aria-label": label }, h("thead", h("tr", columns.map(title))), body);
  const scrolling = { class: "scrolls long", role: "group", "aria-label": label, tabindex: 0 };
  const frame = h("div.scrolls", rows.length > FEW_ROWS ? scrolling : {}, whole);
  widths.observe(frame);
  return [
    frame,
    rows.length > MOST_ROWS &&
      h("p.hint", `The first ${MOST_ROWS} of ${counted(rows.length, "row")}.`),
  ];
}

/** A column of values in SI. */
export const quantityColumn = (name, values, title = labelOf(name), digits) => ({
  title,
  unit: unitOf(name),
  numeric: true,
  cell: (_, index) => cellOf(name, values[index], digits),
});

export const rowNumbers = { title: "Row", numeric: true, cell: (_, index) => index + 1 };

/** Each pair is a name and its value. */
export const facts = (...pairs) =>
  h(
    "dl.facts",
    pairs.filter(Boolean).map(([name, value]) => h("div", h("dt", name), h("dd", value))),
  );

/** The pairs of those quantities that have a value. */
export const quantityFacts = (values, names, digits) =>
  names
    .filter((name) => (values[name] ?? null) !== null)
    .map((name) => [labelOf(name), shown(name, values[name], digits)]);

export const badge = (text, tone = "neutral") => h(`span.badge.${tone}`, text);
