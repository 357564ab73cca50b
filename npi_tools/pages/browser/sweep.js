// The exact lower and upper counts for four or more groups, by one sweep over the gaps.
//
// A state S holds, for each k, the ordered choices from the first k groups among the masses placed
// so far. The final count is S . T, where T holds the ways in which the remaining masses complete
// each choice. One flag for each group says whether the mass of its current interval is placed.
// States with the same flags have the same possible T, which a walk from the right encloses in a
// box. A state is dropped if another does at least as well for every T in that box.
//
// The functions are generators that yield the work just done, so that the caller can pause or stop.

/** @import { Counts, Side, Totals } from "./counts.js" */
import { bestOf, gapRanges, zeros } from "./counts.js";

/** @typedef {{ group: number, gap: number, isLast: boolean }} Step A chance to place a mass. */
/** @typedef {{ low: bigint[], high: bigint[] }} Box The least and greatest of each entry of T. */

const FIRST_PASS_WIDTH = 4;
const BOX_WORK = 20; // a box is kept to the end, so its price also limits the memory used
const STATE_WORK = 4; // in units of one comparison between two states

/** @type {(counts: Counts, q: number) => Generator<number, Totals>} */
export function* exactCounts(counts, q) {
  if (q <= 3) return counts.algorithmA;
  const lower = yield* extremeCount(counts.pooled.lower, q, "lower");
  const upper = yield* extremeCount(counts.pooled.upper, q, "upper");
  return { lower, upper };
}

/** @type {(pooled: number[], q: number, side: Side) => Generator<number, bigint>} */
function* extremeCount(pooled, q, side) {
  const steps = stepsOf(pooled, q, side);
  const boxes = yield* boxesAfter(steps, q);
  // Counting downwards for the upper makes both sides a minimisation.
  const sign = side === "upper" ? -1n : 1n;
  const start = [sign, ...zeros(q)];
  // A narrow first pass attains a good count, which the full pass then only has to beat.
  const attained = yield* walk(start, steps, boxes, FIRST_PASS_WIDTH, null);
  const least = yield* walk(start, steps, boxes, Infinity, attained);
  return sign * least;
}

/**
 * Every chance to place a mass, from left to right.
 * @type {(pooled: number[], q: number, side: Side) => Step[]}
 */
function stepsOf(pooled, q, side) {
  const steps = [];
  for (let group = 0; group < q; group++) {
    for (const { first, last } of gapRanges(pooled, group)) {
      const gaps = [];
      if (group === 0) {
        gaps.push(side === "upper" ? first : last);
      } else if (group === q - 1) {
        gaps.push(side === "upper" ? last : first);
      } else {
        for (let gap = first; gap <= last; gap++) {
          if (isCandidate(pooled, gap, group, side)) gaps.push(gap);
        }
      }
      for (const gap of gaps) steps.push({ group, gap, isLast: gap === gaps.at(-1) });
    }
  }
  // Masses that share a gap follow the order for the upper, and go against it for the lower.
  const direction = side === "upper" ? 1 : -1;
  return steps.sort((a, b) => a.gap - b.gap || direction * (a.group - b.group));
}

/**
 * For the upper, a mass loses nothing by sliding left past an observation of a later group, or
 * right past one of an earlier group. So it needs only the gaps where it can do neither. The lower
 * is the mirror image.
 * @type {(pooled: number[], gap: number, group: number, side: Side) => boolean}
 */
function isCandidate(pooled, gap, group, side) {
  const left = pooled[gap - 1] ?? group;
  const right = pooled[gap] ?? group;
  if (side === "upper") return left <= group && group <= right;
  return left >= group && group >= right;
}

/**
 * What can happen at a step: whether a mass is placed, and the flags that follow.
 * @type {(flags: number, step: Step) => { places: boolean, next: number }[]}
 */
function movesFrom(flags, { group, isLast }) {
  const flag = 1 << group;
  if (flags & flag) return [{ places: false, next: isLast ? flags ^ flag : flags }];
  if (isLast) return [{ places: true, next: flags }];
  return [{ places: true, next: flags | flag }, { places: false, next: flags }];
}

/**
 * Walks from the right to find the box of T after each step, for each setting of the flags.
 * @type {(steps: Step[], q: number) => Generator<number, Map<number, Box>[]>}
 */
function* boxesAfter(steps, q) {
  const settingsBefore = [[0]];
  for (const [i, step] of steps.entries()) {
    const moves = settingsBefore[i].flatMap((flags) => movesFrom(flags, step));
    settingsBefore.push([...new Set(moves.map((move) => move.next))]);
    yield settingsBefore[i].length * BOX_WORK;
  }

  const end = [...zeros(q), 1n];
  const boxes = [];
  let after = new Map([[0, { low: end, high: end }]]);
  for (let i = steps.length - 1; i >= 0; i--) {
    boxes.push(after);
    const before = new Map();
    for (const flags of settingsBefore[i]) {
      const reachable = movesFrom(flags, steps[i]).map(({ places, next }) => {
        const box = /** @type {Box} */ (after.get(next));
        return places ? boxBeforeMass(box, steps[i].group) : box;
      });
      before.set(flags, reachable.reduce(enclosingBox));
    }
    after = before;
    yield before.size * BOX_WORK;
  }
  return boxes.reverse();
}

/** @type {(box: Box, group: number) => Box} */
function boxBeforeMass({ low, high }, group) {
  return { low: withSum(low, group, group + 1), high: withSum(high, group, group + 1) };
}

/** @type {(a: Box, b: Box) => Box} */
function enclosingBox(a, b) {
  return {
    low: a.low.map((entry, k) => entry < b.low[k] ? entry : b.low[k]),
    high: a.high.map((entry, k) => entry > b.high[k] ? entry : b.high[k]),
  };
}

/**
 * A copy of the vector, with one entry added to another.
 * @type {(vector: bigint[], to: number, from: number) => bigint[]}
 */
function withSum(vector, to, from) {
  const copy = vector.slice();
  copy[to] += copy[from];
  return copy;
}

/**
 * The least final count, or `toBeat` if that is less, keeping up to `width` states for each setting.
 * @param {bigint[]} start
 * @param {Step[]} steps
 * @param {Map<number, Box>[]} boxes
 * @param {number} width
 * @param {bigint | null} toBeat
 * @returns {Generator<number, bigint>}
 */
function* walk(start, steps, boxes, width, toBeat) {
  let fronts = new Map([[0, [start]]]);
  for (const [i, step] of steps.entries()) {
    /** @type {Map<number, bigint[][]>} */
    const grown = new Map();
    for (const [flags, states] of fronts) {
      for (const { places, next } of movesFrom(flags, step)) {
        let moved = places ? states.map((s) => withSum(s, step.group + 1, step.group)) : states;
        const earlier = grown.get(next);
        // States multiply only where two sets meet, so that is where pruning pays.
        if (earlier) {
          const box = /** @type {Box} */ (boxes[i].get(next));
          moved = yield* prune([...earlier, ...moved], box, width, toBeat);
        }
        grown.set(next, moved);
        yield states.length * STATE_WORK;
      }
    }
    fronts = new Map([...grown].filter(([_, states]) => states.length > 0));
  }
  const counts = (fronts.get(0) ?? []).map((state) => state[state.length - 1]);
  if (toBeat !== null) counts.push(toBeat);
  return bestOf(counts, "lower");
}

/**
 * Keeps, most promising first, the states that might beat `toBeat` and every state already kept.
 * @param {bigint[][]} states
 * @param {Box} box
 * @param {number} width
 * @param {bigint | null} toBeat
 * @returns {Generator<number, bigint[][]>}
 */
function* prune(states, box, width, toBeat) {
  const nothing = zeros(box.low.length);
  const ranked = states
    .map((state) => ({ state, least: leastExcess(state, nothing, box) }))
    .sort((a, b) => Number(a.least - b.least));
  /** @type {bigint[][]} */
  const kept = [];
  for (const { state, least } of ranked) {
    if (kept.length === width || (toBeat !== null && least >= toBeat)) break;
    const rival = kept.findLastIndex((other) => leastExcess(state, other, box) >= 0n);
    yield kept.length - rival;
    if (rival === -1) kept.push(state);
  }
  return kept;
}

/**
 * The least value of (state - other) . T over the box. It is linear, so a corner attains it.
 * @type {(state: bigint[], other: bigint[], box: Box) => bigint}
 */
function leastExcess(state, other, { low, high }) {
  let excess = 0n;
  for (let k = 0; k < state.length; k++) {
    const difference = state[k] - other[k];
    excess += difference * (difference > 0n ? low[k] : high[k]);
  }
  return excess;
}
