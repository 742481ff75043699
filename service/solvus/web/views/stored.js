// A browser of what is stored.

import { fetchJson, modelsByName } from "../core/api.js";
import { announce, button, card, form, h, heading, link, submitButton } from "../core/dom.js";
import {
  fieldGrid,
  options,
  pairsField,
  readFields,
  segments,
  selectField,
  textField,
} from "../core/fields.js";
import { counted, plainly } from "../core/numbers.js";
import { inChosenUnits, shownRange } from "../core/quantities.js";
import { Task } from "../core/task.js";
import { savedAt, storedDataset, storedSet } from "../parts/record.js";
import { nameOf } from "../parts/saving.js";
import { table } from "../parts/tables.js";

const PAGE = 20;
const RECORDS = new Map([
  ["parameter-sets", storedSet],
  ["datasets", storedDataset],
]);

function recordTable(collection, items, models) {
  const range = (name) => (it) => (it.range[name] ? shownRange(name, it.range[name]) : "–");
  const own =
    collection === "datasets"
      ? [{ title: "Points", numeric: true, cell: (it) => String(it.points) }]
      : [
          { title: "Model", cell: (it) => models.get(it.model)?.title ?? it.model },
          {
            title: "AARD",
            unit: "%",
            numeric: true,
            cell: (it) => plainly(it.statistics?.aard_percent, 3),
          },
        ];
  const columns = [
    { title: "Name", cell: (it) => link(nameOf(it), "stored", collection, it.id) },
    { title: "Solute", cell: (it) => it.solute.name },
    { title: "Kind", cell: (it) => it.kind },
    ...own,
    { title: "Temperature", numeric: true, cell: range("temperature") },
    { title: "Pressure", numeric: true, cell: range("pressure") },
    { title: "Saved", numeric: true, cell: savedAt },
  ];
  return h("div.records", table("Stored records", columns, items));
}

function browser() {
  let collection = "parameter-sets";
  // The cursors of the pages up to the one on show, and that of the next.
  let [cursors, next] = [[undefined], null];
  const model = selectField({ loc: "model", label: "Model", choices: [["", "Any"]] });
  const filters = form(
    search,
    fieldGrid(
      textField({ loc: "solute", label: "Solute", placeholder: "Its whole name" }),
      textField({ loc: "name", label: "Name" }),
      selectField({
        loc: "kind",
        label: "Kind",
        choices: [["", "Any"], "solubility", "diffusion"],
      }),
      model,
      pairsField({ loc: "metadata", label: "Notes", placeholder: "sample: S-1042" }),
    ),
    h("div.actions", submitButton("Search")),
  );
  const task = new Task({ form: filters, outdated: "The filters have changed. Press “Search”." });
  const newer = button("Newer", () => cursors.length > 1 && list(cursors.slice(0, -1)), "small");
  const older = button("Older", () => next && list([...cursors, next]), "small");
  const pager = h("div.actions", { hidden: true }, newer, older);

  function showPage([page, models]) {
    next = page.next;
    if (model.input.length === 1)
      model.input.append(...options([...models.values()].map((it) => [it.name, it.title])));
    // Not `disabled`, which would take the focus away.
    [newer.ariaDisabled, older.ariaDisabled] = [String(cursors.length === 1), String(!next)];
    pager.hidden = cursors.length === 1 && !next;
    const said = page.items.length
      ? `Page ${cursors.length}: ${counted(page.items.length, "record")}, newest first.`
      : "Nothing stored matches.";
    announce(said);
    return [
      page.items.length > 0 && inChosenUnits(() => recordTable(collection, page.items, models)),
      h("p.hint", said),
    ];
  }

  function list(upTo = cursors) {
    [cursors, next] = [upTo, null];
    const load = (signal) => {
      const query = { ...readFields(filters), limit: PAGE, cursor: cursors.at(-1) };
      if (collection === "datasets") delete query.model;
      return Promise.all([fetchJson({ path: collection, query }, signal), modelsByName()]);
    };
    task.run("Searching", load, showPage);
  }

  function search() {
    list([undefined]);
  }

  filters.addEventListener("input", () => ([cursors, pager.hidden] = [[undefined], true]));
  const which = segments(
    "Records",
    [
      ["parameter-sets", "Fits and constants"],
      ["datasets", "Datasets"],
    ],
    collection,
    (chosen) => {
      collection = chosen;
      model.element.hidden = collection === "datasets";
      search();
    },
  );
  return { element: card("Records", which, filters, task.element, pager), refresh: () => list() };
}

export function storedView() {
  const [records, detail] = [browser(), new Task()];
  const opened = h("div.stack", h("p", link("← All records", "stored")), detail.element);

  function enter(collection, id) {
    const isOpen = RECORDS.has(collection) && Boolean(id);
    [records.element.hidden, opened.hidden] = [isOpen, !isOpen];
    detail.clear();
    if (!isOpen) return records.refresh();
    const address = location.hash;
    const leave = () => location.hash === address && location.replace("#stored");
    const load = (signal) =>
      Promise.all([
        fetchJson({ path: `${collection}/${encodeURIComponent(id)}` }, signal),
        modelsByName(),
      ]);
    detail.run("Loading", load, ([record, models]) =>
      RECORDS.get(collection)(record, models, leave),
    );
  }

  const lead = "Fits and datasets that were saved, here or by other programs.";
  return { content: [heading("Stored", lead), records.element, opened], enter };
}
