// The Explorer: move observations and masses, and watch K^j and the counts follow.

/** @import { Answer, Group, Side } from "./counts.js" */
/** @import { Axis } from "./curves.js" */
/** @import { Handle } from "./handles.js" */
import { decimal, SIDES, solve } from "./counts.js";
import { curves, headline, heightOf, MARGIN, placesOf, rowOf } from "./curves.js";
import { button, clamp, html, labelled, shown } from "./elements.js";
import { showHandles } from "./handles.js";
import { sampler, valueBox } from "./samples.js";

/** @typedef {{ from: number, to: number, step: number }} Span The values that a drag can reach. */

/**
 * Fill the root, and return what redraws it. `report` is told of each change to the data.
 * @type {(root: HTMLElement, start: Group[], report: (groups: Group[]) => void) => () => void}
 */
export function explorer(root, start, report) {
  let groups = structuredClone(start), span = spanOf(groups);
  /** @type {Record<Side, number[]>} The gap of each mass. One not yet placed starts mid-interval. */
  let masses = { lower: [], upper: [] };
  const result = html("div", { "aria-live": "polite" }), fault = html("p", { role: "alert" });
  const backdrop = html("div"), layer = html("div"), scores = html("div", { role: "status" });
  const boxes = start.map(({ label }, j) =>
    valueBox(label, fault, (values) => load(groups.map((g, i) => i === j ? { label, values } : g)))
  );

  /** @type {(fresh: Group[]) => void} */
  function load(fresh) {
    [groups, span, masses] = [structuredClone(fresh), spanOf(fresh), { lower: [], upper: [] }];
    changed();
  }

  function changed() {
    fault.replaceChildren();
    groups.forEach(({ values }, j) => boxes[j].value = values.join(" "));
    report(structuredClone(groups));
    draw();
  }

  function placeBest() {
    const answer = solve(groups, "all");
    for (const side of SIDES) {
      const { k, intervals } = answer[side];
      masses[side] = intervals.map(({ first, best }) => k.indexOf(best, first));
    }
    draw();
  }

  function draw() {
    const answer = solve(groups, "all"), width = backdrop.clientWidth;
    const axis = linearAxis(answer.values, span, width);
    for (const side of SIDES) {
      masses[side] = answer[side].intervals.map(({ first, last }, i) =>
        clamp(masses[side][i] ?? (first + last) >> 1, first, last)
      );
    }
    const observations = groups.flatMap(({ label, values }, j) =>
      placesOf(values, answer, axis).map((x, i) => /** @type {Handle} */ ({
        name: `Observation ${i + 1} of ${label}`,
        kind: "npi-observation",
        x,
        y: rowOf(j),
        value: values[i],
        text: shown(values[i]),
        range: [span.from, span.to],
        step: span.step,
        valueAt: axis.valueAt,
        set: (value) => (values[i] = value, changed()),
      }))
    );
    const movable = SIDES.flatMap((side) => massHandles(answer, side, masses[side], axis, draw));
    result.replaceChildren(headline(groups, answer));
    backdrop.replaceChildren(curves(groups, answer, axis, width));
    scores.replaceChildren(...SIDES.map((side) => score(answer, side, masses[side])));
    showHandles(layer, [...movable, ...observations]);
  }

  const sliders = sampler(start, load);
  const again = button("Start again", () => (sliders.reset(), load(start)));
  root.append(
    result,
    html("div", { class: "npi-plot" }, layer, backdrop),
    scores,
    html("div", { class: "npi-controls" }, button("Show the best places", placeBest), again),
    html(
      "div",
      { class: "npi-controls" },
      ...boxes.map((box, j) => labelled(`Values of ${start[j].label}`, box)),
    ),
    fault,
    sliders,
  );
  changed();
  return draw;
}

/** @type {(answer: Answer, side: Side, gaps: number[], axis: Axis, draw: () => void) => Handle[]} */
function massHandles(answer, side, gaps, { edges }, draw) {
  const { k, intervals } = answer[side], ends = [-Infinity, ...answer.values, Infinity];
  return gaps.map((gap, i) => ({
    name: `Mass ${i + 1}, ${side} side`,
    kind: `npi-mass npi-${side}${k[gap] === intervals[i].best ? " npi-best" : ""}`,
    x: (edges[gap] + edges[gap + 1]) / 2,
    y: heightOf(answer, side, k[gap]) - 9,
    value: gap,
    text: `between ${shown(ends[gap])} and ${shown(ends[gap + 1])}, where it adds ${k[gap]}`,
    range: [intervals[i].first, intervals[i].last],
    step: 1,
    valueAt: (x) => edges.filter((edge) => edge < x).length - 1,
    set: (value) => (gaps[i] = value, draw()),
  }));
}

/** @type {(answer: Answer, side: Side, gaps: number[]) => HTMLElement} */
function score(answer, side, gaps) {
  const { k, total } = answer[side], terms = gaps.map((gap) => k[gap]);
  const count = terms.reduce((a, b) => a + b),
    sum = terms.length > 13 ? "" : `${terms.join(" + ")} = `;
  const outcome = count === total
    ? html("b", {}, `You have reached the ${side} probability.`)
    : `The ${side} probability needs ${total}.`;
  const tally = `These masses count ${sum}${count}, or ${decimal(count, answer.denominator)}. `;
  return html("p", { class: `npi-score npi-${side}` }, tally, outcome);
}

/**
 * A round step, some forty to the data's range, and a little room at each end.
 * @type {(groups: Group[]) => Span}
 */
function spanOf(groups) {
  const values = groups.flatMap((group) => group.values);
  const least = Math.min(...values), most = Math.max(...values);
  const rough = (most - least || Math.abs(most) || 1) / 40,
    power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  return {
    from: step * (Math.floor(least / step) - 2),
    to: step * (Math.ceil(most / step) + 2),
    step,
  };
}

/**
 * Values to scale. Tied ones are drawn a little apart, since a mass can lie between them.
 * @type {(values: number[], span: Span, width: number) => Axis & { valueAt: (x: number) => number }}
 */
function linearAxis(values, { from, to, step }, width) {
  const left = MARGIN.left + 12, scale = (width - MARGIN.right - 12 - left) / (to - from);
  const at = (/** @type {number} */ value) => left + (value - from) * scale;
  const places = values.map((value, i) => {
    const first = values.indexOf(value), last = values.lastIndexOf(value), x = at(value);
    const room = Math.min(
      x - at(values[first - 1] ?? from - step),
      at(values[last + 1] ?? to + step) - x,
    );
    return x + (i - (first + last) / 2) * Math.min(9, room / (last - first + 1));
  });
  const ticks = [];
  const stride = step * (String(step.toExponential())[0] === "5" ? 4 : 5);
  for (let i = 0; i <= (to - from) / stride; i++) {
    const value = (Math.ceil(from / stride) + i) * stride;
    if (value <= to) ticks.push({ x: at(value), value });
  }
  return {
    edges: [MARGIN.left, ...places, width - MARGIN.right],
    ticks,
    title: "Value",
    valueAt: (x) => step * Math.round((from + (x - left) / scale) / step),
  };
}
