// Signs that numbers which could be read are not all observations. Each names its remedy.

/** @import { Group } from "./counts.js" */
import { quoted } from "./elements.js";

export const LONG = "Give each group a column of its own, or use npi order FILE, which reads a " +
  "column of groups beside a column of values.";
const CODE_NAME =
  /^(#|id|index|row|no\.?|rep|group|subject|patient|treatment|dose|stage|class|arm|status)$/i;
const MISSING_CODES = [-99, -999, -9999, 999, 9999];

/** @type {(groups: Group[]) => string[]} */
export function doubtsAbout(groups) {
  const found = groups.filter((_, j) => likeCodes(groups, j)).map(({ label }) =>
    `${quoted(label)} was read as a group, but may hold codes or row numbers. Delete row ` +
    `numbers. If the codes name the groups: ${LONG}`
  );
  // A spread or a size may follow the mean.
  const back = [1, 2, 3].find((back) => sumsUp(groups, back));
  if (back) {
    const cells = groups.map(({ values }) => values.at(-back)).join(", ");
    found.push(`${cells} are the means or sums of the values above. Delete any summary rows.`);
  }
  const all = groups.flatMap(({ values }) => values);
  const largest = Math.max(...all.filter((x) => !MISSING_CODES.includes(x)).map(Math.abs));
  const code = MISSING_CODES.find((x) => all.includes(x) && Math.abs(x) > 3 * largest);
  if (code) found.push(`${code} is far from the other values. If it means missing, write NA.`);
  return found;
}

/** @type {(groups: Group[], j: number) => boolean} */
function likeCodes(groups, j) {
  const { label, values } = groups[j], n = values.length, levels = new Set(values).size;
  const counts = values.every((value, i) => value === values[0] + i);
  const first = j === 0 && [0, 1].includes(values[0]);
  const besideMeasurements = groups.some((other) =>
    other.values.length === n && new Set(other.values).size >= Math.max(2 * levels, 0.75 * n)
  );
  return CODE_NAME.test(label) || (counts && n > (first ? 2 : 5)) ||
    (n > 3 && levels <= n / 2 && besideMeasurements);
}

/**
 * Whether each column's value `back` from the end is the mean, or each the sum, of those above.
 * @type {(groups: Group[], back: number) => boolean}
 */
function sumsUp(groups, back) {
  return groups.every(({ values }) => values.length > back + 1) && [true, false].some((mean) => {
    let chance = 1; // of so close a match in real data
    for (const { values } of groups) {
      const above = values.slice(0, -back), last = values[above.length];
      const summary = above.reduce((a, b) => a + b) / (mean ? above.length : 1);
      const decimals = Math.max(...values.map((x) => String(x).split(".")[1]?.length ?? 0));
      const unit = Math.max(10 ** -decimals, 1e-12 * Math.abs(last));
      if (Math.abs(summary - last) > 0.501 * unit) return false;
      chance *= unit / (Math.max(...values) - Math.min(...values));
    }
    return chance < 0.01;
  });
}
