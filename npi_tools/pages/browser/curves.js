// The answer, and the two K^j curves over a row of observations for each group.

/** @import { Answer, Group, Profile, Side } from "./counts.js" */
import { decimal, SIDES } from "./counts.js";
import { html, shape, shown } from "./elements.js";

/**
 * Where things lie along the axis, in pixels.
 * @typedef {object} Axis
 * @property {number[]} edges Gap g runs from edges[g] to edges[g + 1].
 * @property {{ x: number, value: number }[]} ticks
 * @property {string} title
 */

export const MARGIN = { left: 40, right: 6 };
const MOST_SHADED = 64; // gaps; with more, the shading turns a panel solid
const PANEL = 158, HEADROOM = 56, FOOT = 18, ROW = 38, LETTER = 7.6;

/** @type {(answer: Answer, side: Side, k: bigint) => number} */
export function heightOf(answer, side, k) {
  const top = Number(highest(answer.upper)) || 1; // one scale serves both sides
  return PANEL * (SIDES.indexOf(side) + 1) - FOOT - (PANEL - HEADROOM - FOOT) * Number(k) / top;
}

/** @type {(j: number) => number} */
export function rowOf(j) {
  return 2 * PANEL + ROW * (j + 0.7);
}

/** @type {(profile: Profile) => bigint} */
function highest({ k }) {
  return k.reduce((a, b) => a > b ? a : b);
}

/**
 * Where to draw each of a group's values. Tied ones share out the width of their tie.
 * @type {(values: number[], answer: Answer, axis: Axis) => number[]}
 */
export function placesOf(values, answer, { edges }) {
  const ties = new Map();
  answer.values.forEach((value, i) => {
    ties.set(value, { from: ties.get(value)?.from ?? edges[i + 1], to: edges[i + 1], own: 0 });
  });
  const turns = values.map((value) => ties.get(value).own++);
  return values.map((value, i) => {
    const { from, to, own } = ties.get(value);
    return from + (to - from) * (own > 1 ? turns[i] / (own - 1) : 0.5);
  });
}

/** @type {(groups: Group[], answer: Answer) => HTMLElement} */
export function headline(groups, answer) {
  const names = groups.flatMap((group) => [" < ", html("bdi", {}, group.label)]).slice(1);
  const tiles = SIDES.map((side) =>
    html(
      "div",
      { class: `npi-${side}` },
      `${side === "lower" ? "Lower" : "Upper"} probability `,
      html("b", {}, decimal(answer[side].total, answer.denominator)),
      ` ${answer[side].total}/`,
      html("wbr"),
      `${answer.denominator} `,
    )
  );
  const event = html(
    "p",
    {},
    "Will the next observations fall in the order ",
    html("b", {}, ...names, "?"),
  );
  return html("div", { class: "npi-answer" }, event, ...tiles);
}

/** @type {(groups: Group[], answer: Answer, axis: Axis, width: number) => SVGElement} */
export function curves(groups, answer, axis, width) {
  const floor = rowOf(groups.length - 0.5), height = floor + 42, right = width - MARGIN.right;
  const words = `K^j for ${groups[1].label} on the lower and the upper side, over every ` +
    "group's observations";
  const picture = shape("svg", { width, height, role: "img", "aria-label": words });
  const line = (/** @type {string} */ kind, /** @type {string[]} */ ...steps) =>
    picture.append(shape("path", { class: kind, d: steps.join("") }));
  const sparse = answer.values.length < width / 8;
  groups.forEach(({ label, values }, j) => {
    const places = placesOf(values, answer, axis), y = rowOf(j);
    if (sparse) line("npi-guide", ...places.map((x) => `M${x} 28V${y}`));
    line("npi-rule", `M${MARGIN.left} ${y}H${right}`);
    line(sparse ? "npi-dots" : "npi-rug", places.map((x) => `M${x} ${y}h0`).join(""));
    const short = label.length * LETTER < MARGIN.left - 8;
    picture.append(shape("text", { class: "npi-name", x: 2, y: short ? y + 4 : y - 11 }, label));
  });
  picture.append(...SIDES.map((side) => panel(answer, side, axis)));
  line("npi-axis", `M${MARGIN.left} ${floor}H${right}`);
  let free = 0;
  for (const { x, value } of axis.ticks) {
    const half = shown(value).length * LETTER / 2;
    if (x - half < free || x + half > width) continue;
    free = x + half + 8;
    line("npi-axis", `M${x} ${floor}v4`);
    picture.append(shape("text", { class: "npi-mid", x, y: floor + 18 }, shown(value)));
  }
  const middle = (MARGIN.left + right) / 2;
  picture.append(shape("text", { class: "npi-mid", x: middle, y: floor + 37 }, axis.title));
  return picture;
}

/** @type {(answer: Answer, side: Side, axis: Axis) => SVGElement} */
function panel(answer, side, { edges }) {
  const { k, intervals } = answer[side], top = highest(answer.upper);
  const start = PANEL * SIDES.indexOf(side), floor = heightOf(answer, side, 0n);
  const rise = (floor - heightOf(answer, side, top)) / Number(top);
  const y = k.map((height) => floor - rise * Number(height));
  const shaded = k.length <= MOST_SHADED;
  // Each side has its own, since they break ties differently.
  const borders = shaded
    ? intervals.slice(1).map(({ first }) => `M${edges[first]} ${start + 28}V${start + PANEL}`)
    : [];
  const bands = !shaded
    ? []
    : intervals.flatMap(({ first, last, best }) =>
      k.slice(first, last + 1).flatMap((height, i) =>
        height === best
          ? `M${edges[first + i]} ${start + 28}H${edges[first + i + 1]}V${start + PANEL}H${
            edges[first + i]
          }z`
          : []
      )
    );
  const steps = y.map((level, g) => `V${level}H${edges[g + 1]}`).join("");
  const heights = k.flatMap((height, g) =>
    edges[g + 1] - edges[g] > String(height).length * LETTER + 2
      ? shape(
        "text",
        { class: "npi-mid npi-height", x: (edges[g] + edges[g + 1]) / 2, y: y[g] + 14 },
        `${height}`,
      )
      : []
  );
  const best = side === "lower" ? "lowest" : "highest";
  const title = `Kʲ, ${side} side${shaded ? `: ${best} gaps shaded` : ""}`;
  const scale = [0n, top].map((height) => {
    const text = height < 10_000n
      ? `${height}`
      : height.toLocaleString("en", { notation: "compact" });
    const place = { class: "npi-end", x: MARGIN.left - 5, y: heightOf(answer, side, height) + 4 };
    return shape("text", place, text);
  });
  return shape(
    "g",
    { class: `npi-${side}` },
    shape("path", { class: "npi-band", d: bands.join("") }),
    shape("path", { class: "npi-own", d: borders.join("") }),
    shape("path", { class: "npi-axis", d: `M${MARGIN.left} ${floor}V${start + 28}` }),
    shape("path", { class: "npi-curve", d: `M${edges[0]} ${y[0]}${steps}` }),
    shape("text", { class: "npi-name", x: MARGIN.left, y: start + 21 }, title),
    ...scale,
    ...heights,
  );
}
