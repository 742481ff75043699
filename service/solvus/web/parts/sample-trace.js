// A Taylor dispersion peak to try the page on, in the uncoated column of Kong et al. (2013).

/** In the units of the form's fields. */
export const SAMPLE_COLUMN = { length: 16.634, radius: 0.416 };
const [DIFFUSIVITY, VELOCITY] = [8e-9, 5e-3];

export function sampleTrace() {
  const [length, radius] = [SAMPLE_COLUMN.length, SAMPLE_COLUMN.radius / 1000];
  const dispersion = DIFFUSIVITY + (radius * VELOCITY) ** 2 / (48 * DIFFUSIVITY);
  const lines = ["time (s),signal"];
  let seed = 1;
  for (let time = 3000; time <= 3660; time += 4) {
    const peak = Math.exp(-((length - VELOCITY * time) ** 2) / (4 * dispersion * time));
    seed = (seed * 16807) % 2147483647;
    const noise = 0.01 * (seed / 2147483647 - 0.5);
    lines.push(`${time},${((58 * peak) / Math.sqrt(time) + 2e-5 * time + noise).toFixed(4)}`);
  }
  return lines.join("\n");
}
