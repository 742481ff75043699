// Shows how a file was read.

import { folded, h } from "../core/dom.js";
import { counted, written } from "../core/numbers.js";
import { capitalized, inChosenUnits, inWords, isQuantity, shown } from "../core/quantities.js";
import { badge, table } from "./tables.js";

/** What a column was taken for, as in "Mole fraction, × 10⁻⁴ mol/mol, at 308 K". */
export function meaningOf({ role, unit, scale, solute, temperature, pressure, cosolvent }) {
  const factor =
    scale !== null && scale !== 1 && `× ${written(scale, 6, true).replace(/^1\s×\s/, "")}`;
  const state = [temperature, pressure].filter(Boolean).join(" and ");
  return [
    capitalized(inWords(role)),
    [factor, unit].filter(Boolean).join(" "),
    solute && `of ${solute}`,
    state && `at ${state}`,
    cosolvent && (cosolvent === "none" ? "in pure CO₂" : `with ${cosolvent}`),
  ]
    .filter(Boolean)
    .join(", ");
}

function noted([name, value]) {
  const one = (it) => {
    if (typeof it === "number" && isQuantity(name)) return shown(name, it);
    return typeof it === "string" ? it : JSON.stringify(it);
  };
  return `${inWords(name)} ${[value].flat().map(one).join(", ")}`;
}

export function placeOf({ sheet, header_line, transposed, decimal, rows, from_notes }) {
  const notes = () =>
    Object.entries(from_notes)
      .filter(([, it]) => it.length !== 0)
      .map(noted)
      .join("; ");
  const header = transposed ? "titles down the side" : `header on line ${header_line}`;
  const facts = [sheet && `Sheet ${sheet}`, header, rows && counted(rows, "row")];
  const place = capitalized([...facts, `decimal ${decimal}`].filter(Boolean).join(", "));
  const text = () => `${place}.${notes() && ` From outside the columns: ${notes()}.`}`;
  return inChosenUnits(() => h("p.hint", text()));
}

/** One line, since a misread column gives a fit that looks as good as a true one. */
export function readingInBrief({ tables, skipped }, warnings) {
  const columns = tables.flatMap((it) => it.columns).filter((it) => it.role !== "ignored");
  const meanings = columns.map(({ role, unit, scale }) => meaningOf({ role, unit, scale }));
  const mark = ({ code }) => (code === "rows_left_out" ? `${skipped.length} left out` : inWords(code));
  const marks = [...new Set(warnings.map(mark))];
  return [
    meanings.length > 0 && `Read as: ${[...new Set(meanings)].join(" · ")}`,
    marks.map((it) => [" ", badge(it, "caution")]),
  ];
}

export function skippedList({ skipped }) {
  const place = (it) =>
    ["sheet", "line", "column", "block", "point"]
      .filter((name) => it[name])
      .map((name) => `${name} ${it[name]}`);
  const columns = [
    { title: "Where", cell: (it) => capitalized(place(it).join(", ")) },
    { title: "Why", cell: (it) => it.detail },
  ];
  return (
    skipped.length > 0 &&
    folded(`Left out (${skipped.length})`, table("Left out", columns, skipped))
  );
}
