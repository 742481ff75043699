// What a prediction with no measurement of one's own rests on.

import { h, link } from "../core/dom.js";
import { plainly, written } from "../core/numbers.js";
import { shown, shownRange } from "../core/quantities.js";
import { badge, table } from "./tables.js";

// The state at which the service gives the solubility of similar solutes.
export const USUAL_STATE = { temperature: 323, pressure: 20e6 };

/** To show an answer's values with. An estimate from the structure may be twofold off, or more. */
export const digitsOf = ({ evidence }, usual) => (evidence === "structure" ? 2 : usual);

export const evidenceMark = ({ evidence }) =>
  ({
    published: badge("From published data"),
    structure: badge("Estimated from the structure", "caution"),
  })[evidence];

function sourceTable(sources) {
  const covered = ({ range }) =>
    ["temperature", "pressure"].map((it) => range[it] && h("div", shownRange(it, range[it])));
  const ratio = (it) => [...new Set(it.ratio.map((end) => plainly(end, 2)))].join(" to ");
  const columns = [
    { title: "Source", prose: true, cell: (it) => it.source },
    { title: "Range", numeric: true, cell: covered },
    { title: "Weight", unit: "%", numeric: true, cell: (it) => (100 * it.weight).toFixed(0) },
    { title: "Ratio", unit: "to the answer", numeric: true, cell: ratio },
  ];
  return table("Sources", columns, sources);
}

function similarTable(solutes) {
  const state = Object.entries(USUAL_STATE).map((it) => shown(...it));
  const columns = [
    { title: "Similar measured solute", cell: (it) => link(it.name, "solutes", it.name) },
    { title: "Similarity", unit: "0 to 1", numeric: true, cell: (it) => it.similarity.toFixed(2) },
    {
      title: "Mole fraction",
      unit: `at ${state.join(", ")}`,
      numeric: true,
      cell: (it) => written(it.mole_fraction, 2),
    },
  ];
  return table("Similar solutes", columns, solutes);
}

export const evidence = ({ library, similar_solutes }) => [
  library?.sources?.length > 0 && sourceTable(library.sources),
  similar_solutes?.length > 0 && similarTable(similar_solutes),
];
