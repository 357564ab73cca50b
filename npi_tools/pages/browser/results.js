// The probabilities, as elements of the page and as text to copy.

/** @import { Counts, Group, Totals } from "./counts.js" */
import { SIDES } from "./counts.js";
import { html, tableOf } from "./elements.js";

const SIDE_NAMES = { lower: "Lower probability", upper: "Upper probability" };
const RESULT_HEADER = ["Quantity", SIDE_NAMES.lower, SIDE_NAMES.upper];

/**
 * Four decimals, or more where those would pass for 0 or 1, as `npi_core.text.probability` gives.
 * @type {(count: bigint, denominator: bigint) => string}
 */
export function decimal(count, denominator) {
  if (count === 0n) return "0";
  if (count === denominator) return "1";
  let places = 4n;
  if (count * 1000n < denominator) {
    while (count * 10n ** places < 100n * denominator) places += 1n;
  }
  while ((denominator - count) * 10n ** places < 10n * denominator) places += 1n;

  let digits = count * 10n ** places / denominator;
  const twiceRemainder = 2n * (count * 10n ** places % denominator);
  const isHalfway = twiceRemainder === denominator;
  if (twiceRemainder > denominator || (isHalfway && digits % 2n === 1n)) digits += 1n;
  const text = "0." + String(digits).padStart(Number(places), "0");
  return Number(text) < 1e-5 ? Number(text).toExponential(2) : text;
}

/** @type {(groups: Group[]) => string} */
function eventOf(groups) {
  return groups.map((group) => group.label).join(" < ");
}

/** @type {(groups: Group[], totals: Totals, denominator: bigint) => HTMLElement} */
export function headline(groups, totals, denominator) {
  const event = html("b");
  for (const [j, { label }] of groups.entries()) {
    if (j > 0) event.append(" < ");
    event.append(html("bdi", {}, label)); // a right-to-left label must not reverse the order
  }
  const question = html("p", {}, "Probability that the next observations follow the order ", event);
  const tiles = SIDES.map((side) => {
    const value = html("b", {}, decimal(totals[side], denominator));
    const fraction = [` ${totals[side]}/`, html("wbr"), `${denominator} `];
    return html("div", { class: `npi-${side}` }, `${SIDE_NAMES[side]} `, value, ...fraction);
  });
  return html("div", { class: "npi-answer" }, question, ...tiles);
}

/**
 * The name, and the lower and upper count, of each quantity that the Calculator gives.
 * @type {(groups: Group[], counts: Counts, exact: Totals | null) => [string, Totals][]}
 */
function quantities(groups, { bounds, profiles, algorithmA }, exact) {
  /** @type {[string, Totals][]} */
  const rows = [];
  if (exact) rows.push(["Exact", exact]);
  rows.push(["Lower bound", { lower: bounds.lower[0], upper: bounds.upper[0] }]);
  rows.push(["Upper bound", { lower: bounds.lower[1], upper: bounds.upper[1] }]);
  if (profiles.length > 0) rows.push(["Algorithm A", algorithmA]);
  if (profiles.length > 1) {
    for (const [i, { lower, upper }] of profiles.entries()) {
      rows.push([`Moving only ${groups[i + 1].label}`, { lower: lower.total, upper: upper.total }]);
    }
  }
  return rows;
}

/** @type {(groups: Group[], counts: Counts, exact: Totals | null) => HTMLElement} */
export function resultTable(groups, counts, exact) {
  const rows = quantities(groups, counts, exact).map(([name, totals]) => {
    const cells = SIDES.map((side) => {
      const count = html("small", {}, `(${totals[side]})`);
      return html("span", {}, `${decimal(totals[side], counts.denominator)} `, count);
    });
    return [name, ...cells];
  });
  const caption = `Each probability, with its count out of ${counts.denominator} in brackets.`;
  return html("div", { class: "npi-results" }, tableOf(caption, RESULT_HEADER, rows));
}

/**
 * Tabs separate the columns, so that the table can be pasted into a spreadsheet.
 * @type {(groups: Group[], counts: Counts, exact: Totals | null, notes: string[]) => string}
 */
export function resultText(groups, counts, exact, notes) {
  const rows = quantities(groups, counts, exact).map(([name, totals]) => {
    const cells = SIDES.map((side) =>
      `${decimal(totals[side], counts.denominator)} (${totals[side]}/${counts.denominator})`
    );
    return [name, ...cells].join("\t");
  });
  // No line begins with the visitor's own text, which a spreadsheet could take for a formula.
  const lines = [
    `NPI probability that the next observations follow the order ${eventOf(groups)}`,
    `Group sizes: ${groups.map((group) => group.values.length).join(", ")}`,
    RESULT_HEADER.join("\t"),
    ...rows,
    ...notes,
  ];
  return lines.join("\n") + "\n";
}
