// Turns the lists that were typed into a batch of every combination.

import { fieldProblem } from "./api.js";

const MOST_POINTS = 10_000;

function asQuantity(texts) {
  if (typeof texts[0] !== "string") return texts;
  const unit = texts[0].slice(texts[0].indexOf(" ") + 1);
  return { value: texts.map(parseFloat), unit };
}

/** Each list among `values` and its cosolvents is one axis. The last varies fastest. */
export function everyCombination(values) {
  const batch = structuredClone(values);
  const axes = [batch.cosolvents ?? {}, batch].flatMap((holder) =>
    Object.keys(holder)
      .filter((name) => Array.isArray(holder[name]))
      .map((name) => [holder, name]),
  );
  const points = axes.reduce((count, [holder, name]) => count * holder[name].length, 1);
  if (points > MOST_POINTS) {
    throw fieldProblem(
      [axes.at(-1)[1]],
      `These make ${points} points; ${MOST_POINTS} is the most.`,
    );
  }
  let run = points;
  for (const [holder, name] of axes) {
    const list = holder[name];
    run /= list.length;
    const column = Array.from(
      { length: points },
      (_, at) => list[Math.floor(at / run) % list.length],
    );
    holder[name] = list.length === 1 ? list[0] : asQuantity(column);
  }
  return batch;
}
