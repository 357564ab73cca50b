// The exact counts for two or three groups, where K^j alone gives the answer.

/** @typedef {{ label: string, values: number[] }} Group */
/** @typedef {"lower" | "upper"} Side */
/** @typedef {"all" | "strict"} Ties */
/**
 * What a mass of the second group adds to the count. Gap g lies left of pooled observation g.
 * @typedef {object} Profile
 * @property {bigint[]} k For each gap.
 * @property {{ first: number, last: number, best: bigint }[]} intervals The group's own.
 * @property {bigint} total The sum of the intervals' best heights.
 */
/** @typedef {Record<Side, Profile> & { values: number[], denominator: bigint }} Answer */

/** @type {Side[]} */
export const SIDES = ["lower", "upper"];

/** @type {(groups: Group[], ties: Ties) => Answer} */
export function solve(groups, ties) {
  return {
    lower: profile(groups, "lower", ties),
    upper: profile(groups, "upper", ties),
    values: groups.flatMap((group) => group.values).sort((a, b) => a - b),
    denominator: groups.reduce((product, group) => product * BigInt(group.values.length + 1), 1n),
  };
}

/** @type {(groups: Group[], side: Side, ties: Ties) => Profile} */
function profile(groups, side, ties) {
  // Ties are settled in this sort and nowhere else.
  const earlierFirst = side === "upper" && ties === "all" ? 1 : -1;
  const pooled = groups
    .flatMap((group, j) => group.values.map((value) => ({ value, j })))
    .sort((a, b) => a.value - b.value || earlierFirst * (a.j - b.j));
  // On the upper side, an outer group's extra mass goes where it completes every order.
  const extra = side === "upper" ? 1n : 0n;
  let left = extra;
  let right = groups[2] ? BigInt(groups[2].values.length) + extra : 1n;
  const k = [left * right];
  const intervals = [{ first: 0, last: 0, best: k[0] }];
  for (const { j } of pooled) {
    if (j === 0) left += 1n;
    if (j === 2) right -= 1n;
    const height = left * right, gap = k.push(height) - 1;
    if (j === 1) intervals.push({ first: gap, last: gap, best: height });
    const interval = intervals[intervals.length - 1];
    interval.last = gap;
    if (side === "lower" ? height < interval.best : height > interval.best) interval.best = height;
  }
  return { k, intervals, total: intervals.reduce((sum, interval) => sum + interval.best, 0n) };
}

/**
 * Four decimals, or more where those would pass for 0 or 1, as `npi_core.text.probability` gives.
 * @type {(count: bigint, denominator: bigint) => string}
 */
export function decimal(count, denominator) {
  if (count % denominator === 0n) return String(count / denominator);
  let places = 4;
  const scaled = (/** @type {bigint} */ part) => part * 10n ** BigInt(places);
  if (count * 1000n < denominator) { while (scaled(count) < 100n * denominator) places++; }
  while (scaled(denominator - count) < 10n * denominator) places++;
  const whole = scaled(count) / denominator, twice = 2n * (scaled(count) % denominator);
  const up = twice > denominator || (twice === denominator && whole % 2n === 1n);
  const text = "0." + String(up ? whole + 1n : whole).padStart(places, "0");
  return Number(text) < 1e-5 ? Number(text).toExponential(2) : text;
}
