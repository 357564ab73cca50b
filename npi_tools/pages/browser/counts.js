// The counts that need no search: the paper's four bounds, K^j and Algorithm A.
// All are exact integers, and are probabilities when divided by the product of the n + 1.

/** @typedef {{ label: string, values: number[] }} Group */
/** @typedef {"lower" | "upper"} Side Whether the count is to be made least or greatest. */
/** @typedef {"all" | "strict"} Ties */
/** @typedef {Record<Side, bigint>} Totals */
/**
 * What one mass of a middle group adds to the count. Gap g lies left of pooled observation g.
 * @typedef {object} Profile
 * @property {bigint[]} k The paper's K^j, for each gap.
 * @property {{ first: number, last: number, best: bigint }[]} intervals The group's intervals.
 * @property {bigint} total The sum of the best K^j in each interval.
 */
/**
 * @typedef {object} Counts
 * @property {bigint} denominator
 * @property {Record<Side, number[]>} pooled The group of each observation, in increasing order.
 * @property {Record<Side, bigint[]>} bounds The lower and the upper bound of each probability.
 * @property {Record<Side, Profile>[]} profiles One pair for each middle group.
 * @property {Totals} algorithmA Exact for two or three groups.
 */

/** @type {Side[]} */
export const SIDES = ["lower", "upper"];

/** @type {(groups: Group[], ties: Ties) => Counts} */
export function countsOf(groups, ties) {
  const q = groups.length;
  const pooled = { lower: pooledOrder(groups, false), upper: pooledOrder(groups, ties === "all") };
  const bounds = {
    lower: [separatedCount(pooled.lower, q), countAtData(pooled.lower, q, "lower")],
    upper: [countAtData(pooled.upper, q, "upper"), feasibleCount(pooled.upper, q)],
  };
  const lower = profilesOf(pooled.lower, q, "lower");
  const upper = profilesOf(pooled.upper, q, "upper");
  // Moving a middle group can only improve on leaving every group at its observations.
  const algorithmA = {
    lower: bestOf([bounds.lower[1], ...lower.map((profile) => profile.total)], "lower"),
    upper: bestOf([bounds.upper[0], ...upper.map((profile) => profile.total)], "upper"),
  };
  return {
    denominator: groups.reduce((product, group) => product * BigInt(group.values.length + 1), 1n),
    pooled,
    bounds,
    profiles: lower.map((profile, i) => ({ lower: profile, upper: upper[i] })),
    algorithmA,
  };
}

/** @type {(groups: Group[]) => number[]} */
export function sortedValues(groups) {
  return groups.flatMap((group) => group.values).sort((a, b) => a - b);
}

/** @type {(counts: bigint[], side: Side) => bigint} */
export function bestOf(counts, side) {
  if (side === "lower") return counts.reduce((a, b) => b < a ? b : a);
  return counts.reduce((a, b) => b > a ? b : a);
}

/** @type {(counts: bigint[]) => bigint} */
export function sumOf(counts) {
  return counts.reduce((a, b) => a + b, 0n);
}

/** @type {(length: number) => bigint[]} */
export function zeros(length) {
  return new Array(length).fill(0n);
}

/**
 * Ties between groups are settled in this sort and nowhere else.
 * @type {(groups: Group[], tiesInOrder: boolean) => number[]}
 */
function pooledOrder(groups, tiesInOrder) {
  const direction = tiesInOrder ? 1 : -1;
  return groups
    .flatMap((group, j) => group.values.map((value) => ({ value, j })))
    .sort((a, b) => a.value - b.value || direction * (a.j - b.j))
    .map((observation) => observation.j);
}

/**
 * The first and last gap of each of group j's intervals.
 * @type {(pooled: number[], j: number) => { first: number, last: number }[]}
 */
export function gapRanges(pooled, j) {
  const ranges = [];
  let first = 0;
  for (let gap = 0; gap <= pooled.length; gap++) {
    if (gap === pooled.length || pooled[gap] === j) {
      ranges.push({ first, last: gap });
      first = gap + 1;
    }
  }
  return ranges;
}

/**
 * For each gap, entry k counts the ordered choices from the first k groups to its left, with the
 * masses at the observations. For the upper, the first group has one more mass below all the data.
 * @type {(pooled: number[], q: number, side: Side) => bigint[][]}
 */
function chainsToTheLeft(pooled, q, side) {
  const chains = zeros(q + 1);
  chains[0] = 1n;
  if (side === "upper") chains[1] = 1n;
  const byGap = [[...chains]];
  for (const j of pooled) {
    chains[j + 1] += chains[j];
    byGap.push([...chains]);
  }
  return byGap;
}

/**
 * The two inner bounds, which leave the middle groups at their observations.
 * @type {(pooled: number[], q: number, side: Side) => bigint}
 */
function countAtData(pooled, q, side) {
  const chains = chainsToTheLeft(pooled, q, side)[pooled.length];
  // For the upper, the last group has one more mass above all the data.
  return side === "upper" ? chains[q] + chains[q - 1] : chains[q];
}

/**
 * The smallest bound: the choices of intervals that lie wholly in order.
 * @type {(pooled: number[], q: number) => bigint}
 */
function separatedCount(pooled, q) {
  const ended = zeros(q + 1); // choices from the first k groups whose last interval has ended
  const current = zeros(q); // choices that end with group j's current interval
  ended[0] = 1n;
  current[0] = 1n;
  for (const j of pooled) {
    ended[j + 1] += current[j];
    current[j] = ended[j];
  }
  return ended[q] + current[q - 1];
}

/**
 * The largest bound: the choices of intervals in which every pair could be in order.
 * @type {(pooled: number[], q: number) => bigint}
 */
function feasibleCount(pooled, q) {
  const choices = zeros(q); // by the group whose interval has the largest left end
  choices[0] = 1n;
  for (const j of pooled) {
    choices[j] += j === 0 ? 1n : sumOf(choices.slice(0, j));
  }
  return sumOf(choices);
}

/** @type {(pooled: number[], q: number, side: Side) => Profile[]} */
function profilesOf(pooled, q, side) {
  const mirrored = pooled.map((j) => q - 1 - j).reverse();
  const left = chainsToTheLeft(pooled, q, side);
  const right = chainsToTheLeft(mirrored, q, side).reverse();
  const profiles = [];
  for (let j = 1; j < q - 1; j++) {
    const k = left.map((chains, gap) => chains[j] * right[gap][q - 1 - j]);
    const intervals = gapRanges(pooled, j).map(({ first, last }) => (
      { first, last, best: bestOf(k.slice(first, last + 1), side) }
    ));
    profiles.push({ k, intervals, total: sumOf(intervals.map((interval) => interval.best)) });
  }
  return profiles;
}
