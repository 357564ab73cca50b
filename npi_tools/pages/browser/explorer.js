// The Explorer: move observations and masses, and watch K^j and the counts follow.

/** @import { Counts, Group, Profile, Side } from "./counts.js" */
/** @import { Axis, Panel } from "./curves.js" */
/** @import { Handle } from "./dragging.js" */
/** @import { Settings } from "./widgets.js" */
import { bestOf, countsOf, SIDES, sortedValues, sumOf } from "./counts.js";
import {
  bestGaps,
  borders,
  curve,
  frame,
  guides,
  heightOf,
  isSparse,
  observationRows,
  PANEL_HEIGHT,
  picture,
  rowOf,
  rowsHeight,
  shading,
  stepNumbers,
} from "./curves.js";
import { observationHandles, showHandles, spanOf, valueAxis } from "./dragging.js";
import { button, clamp, controlRow, html, shown } from "./elements.js";
import { decimal, headline } from "./results.js";
import { sampleControls } from "./samples.js";

const MOST_TERMS_SHOWN = 13;

/**
 * Fills the root, and returns the function that redraws it.
 * @type {(root: HTMLElement, settings: Settings, report: (groups: Group[]) => void) => () => void}
 */
export function explorer(root, { start }, report) {
  let groups = start;
  let span = spanOf(groups);
  /** @type {Record<Side, number[]>} The gap of each mass. One not yet placed starts mid-interval. */
  let masses = { lower: [], upper: [] };
  const result = html("div", { "aria-live": "polite" });
  const backdrop = html("div");
  const layer = html("div");
  const scores = html("div", { role: "status" });
  const controls = sampleControls(start, () => groups, load);

  /** @type {(fresh: Group[]) => void} */
  function load(fresh) {
    groups = structuredClone(fresh);
    span = spanOf(groups);
    masses = { lower: [], upper: [] };
    changed();
  }

  function changed() {
    controls.show(groups);
    report(structuredClone(groups));
    draw();
  }

  function showSolution() {
    const [profiles] = countsOf(groups, "all").profiles;
    for (const side of SIDES) {
      const { k, intervals } = profiles[side];
      masses[side] = intervals.map(({ first, best }) => k.indexOf(best, first));
    }
    draw();
  }

  function draw() {
    const counts = countsOf(groups, "all");
    const [profiles] = counts.profiles;
    const width = backdrop.clientWidth;
    const axis = valueAxis(sortedValues(groups), span, width);
    const rowsTop = 2 * PANEL_HEIGHT;
    const parts = isSparse(axis) ? [guides(groups, axis, 0, rowsTop)] : [];
    const handles = [];
    for (const [i, side] of SIDES.entries()) {
      const profile = profiles[side];
      const panel = { top: i * PANEL_HEIGHT, greatest: bestOf(profiles.upper.k, "upper") };
      masses[side] = profile.intervals.map(({ first, last }, mass) =>
        clamp(masses[side][mass] ?? Math.floor((first + last) / 2), first, last)
      );
      parts.push(...sidePanel(panel, profile, side, masses[side], axis));
      handles.push(...massHandles(panel, profile, side, masses[side], axis, draw));
    }
    parts.push(...observationRows(groups, axis, rowsTop, width));
    for (const [j, group] of groups.entries()) {
      handles.push(...observationHandles(group, axis, rowOf(rowsTop, j), changed));
    }

    const description = `Kʲ for ${groups[1].label}, above the observations of each group`;
    backdrop.replaceChildren(picture(description, width, rowsTop + rowsHeight(groups), parts));
    showHandles(layer, handles);
    result.replaceChildren(headline(groups, counts.algorithmA, counts.denominator));
    scores.replaceChildren(...SIDES.map((side) => score(counts, side, masses[side])));
  }

  root.append(
    result,
    html("div", { class: "npi-plot" }, layer, backdrop),
    scores,
    controlRow(button("Show the solution", showSolution), button("Start again", () => load(start))),
    controls.element,
  );
  load(start);
  return draw;
}

/** @type {(panel: Panel, profile: Profile, side: Side, gaps: number[], axis: Axis) => SVGElement[]} */
function sidePanel(panel, profile, side, gaps, axis) {
  const parts = [];
  let title = `Kʲ for the ${side} probability`;
  // The best gaps are the answer to the puzzle, so they are shaded only once it is solved.
  if (sumOf(gaps.map((gap) => profile.k[gap])) === profile.total) {
    parts.push(shading(panel, bestGaps(profile), side, axis));
    title += ": solved";
  }
  if (isSparse(axis)) parts.push(borders(panel, profile, axis));
  parts.push(curve(panel, profile, side, axis));
  return [...parts, ...frame(panel, title), ...stepNumbers(panel, profile, side, axis, 14)];
}

/**
 * @param {Panel} panel
 * @param {Profile} profile
 * @param {Side} side
 * @param {number[]} gaps The gap of each mass, which a handle changes in place.
 * @param {Axis} axis
 * @param {() => void} moved
 * @returns {Handle[]}
 */
function massHandles(panel, { k, intervals }, side, gaps, { values, edges }, moved) {
  const ends = [-Infinity, ...values, Infinity];
  return gaps.map((gap, i) => ({
    name: `Mass ${i + 1}, ${side} probability`,
    kind: `npi-mass npi-${side}`,
    x: (edges[gap] + edges[gap + 1]) / 2,
    y: heightOf(panel, k[gap]) - 9,
    value: gap,
    text: `between ${shown(ends[gap])} and ${shown(ends[gap + 1])}, where it adds ${k[gap]}`,
    range: [intervals[i].first, intervals[i].last],
    step: 1,
    valueAt: (x) => edges.filter((edge) => edge < x).length - 1,
    set(value) {
      gaps[i] = value;
      moved();
    },
  }));
}

/** @type {(counts: Counts, side: Side, gaps: number[]) => HTMLElement} */
function score({ profiles, denominator }, side, gaps) {
  const { k, total } = profiles[0][side];
  const terms = gaps.map((gap) => k[gap]);
  const count = sumOf(terms);
  const sum = terms.length > MOST_TERMS_SHOWN ? `${count}` : `${terms.join(" + ")} = ${count}`;
  const element = html(
    "p",
    { class: `npi-score npi-${side}` },
    `Your placement puts ${sum} of the ${denominator} triples in order, a probability of ` +
      `${decimal(count, denominator)}. `,
  );
  if (count === total) {
    element.append(html("b", {}, `You have reached the ${side} probability.`));
  } else {
    const direction = side === "lower" ? "down" : "up";
    element.append(`To reach the ${side} probability, bring the count ${direction} to ${total}.`);
  }
  return element;
}
