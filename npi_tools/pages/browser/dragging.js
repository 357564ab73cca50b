// An axis drawn to scale, and handles that move along it by mouse, finger or arrow key.

/** @import { Group } from "./counts.js" */
/** @import { Axis } from "./curves.js" */
import { MARGIN, placesOf } from "./curves.js";
import { clamp, fill, html, shown } from "./elements.js";

/** @typedef {{ from: number, to: number, step: number }} Span The values that a drag can reach. */
/** @typedef {Axis & { span: Span, valueAt: (x: number) => number }} ValueAxis */

const STEPS_IN_RANGE = 40;
const TIE_SPACING = 9; // pixels

/**
 * The range of the data in round steps, with a little room at each end.
 * @type {(groups: Group[]) => Span}
 */
export function spanOf(groups) {
  const values = groups.flatMap((group) => group.values);
  const least = Math.min(...values);
  const most = Math.max(...values);
  const range = most - least || Math.abs(most) || 1;
  const step = roundStep(range / STEPS_IN_RANGE);
  return {
    from: step * (Math.floor(least / step) - 2),
    to: step * (Math.ceil(most / step) + 2),
    step,
  };
}

/**
 * The smallest of ..., 0.5, 1, 2, 5, 10, ... that is at least this large.
 * @type {(rough: number) => number}
 */
function roundStep(rough) {
  const power = 10 ** Math.floor(Math.log10(rough));
  const factor = [1, 2, 5].find((factor) => factor * power >= rough) ?? 10;
  return factor * power;
}

/**
 * Tied values are drawn a little apart, since a mass can lie between them.
 * @type {(sorted: number[], span: Span, width: number) => ValueAxis}
 */
export function valueAxis(sorted, span, width) {
  const { from, to, step } = span;
  const left = MARGIN.left + 12;
  const scale = (width - MARGIN.right - 12 - left) / (to - from);
  const pixelOf = (/** @type {number} */ value) => left + (value - from) * scale;

  const places = sorted.map((value, i) => {
    const first = sorted.indexOf(value);
    const last = sorted.lastIndexOf(value);
    const before = sorted[first - 1] ?? from - step;
    const after = sorted[last + 1] ?? to + step;
    const room = scale * Math.min(value - before, after - value);
    const spacing = Math.min(TIE_SPACING, room / (last - first + 1));
    return pixelOf(value) + (i - (first + last) / 2) * spacing;
  });

  const ticks = [];
  const stride = roundStep(3.5 * step);
  for (let i = 0; i <= (to - from) / stride; i++) {
    const value = (Math.ceil(from / stride) + i) * stride;
    if (value <= to) ticks.push({ x: pixelOf(value), value });
  }
  return {
    values: sorted,
    edges: [MARGIN.left, ...places, width - MARGIN.right],
    ticks,
    title: "Value",
    span,
    valueAt: (x) => step * Math.round((from + (x - left) / scale) / step),
  };
}

/**
 * A handle for each of a group's observations. Moving one changes the group in place.
 * @type {(group: Group, axis: ValueAxis, y: number, changed: () => void) => Handle[]}
 */
export function observationHandles({ label, values }, axis, y, changed) {
  return placesOf(values, axis).map((x, i) => ({
    name: `Observation ${i + 1} of ${label}`,
    kind: "npi-observation",
    x,
    y,
    value: values[i],
    text: shown(values[i]),
    range: [axis.span.from, axis.span.to],
    step: axis.span.step,
    valueAt: axis.valueAt,
    set(value) {
      values[i] = value;
      changed();
    },
  }));
}

/**
 * Assistive technology presents each handle as a slider.
 * @typedef {object} Handle
 * @property {string} name
 * @property {string} kind Its CSS classes.
 * @property {number} x
 * @property {number} y
 * @property {number} value
 * @property {string} text The value in words.
 * @property {[number, number]} range
 * @property {number} step
 * @property {(x: number) => number} valueAt
 * @property {(value: number) => void} set
 */

/** @type {Record<string, number>} */
const KEYS = {
  ArrowLeft: -1,
  ArrowDown: -1,
  ArrowRight: 1,
  ArrowUp: 1,
  PageDown: -5,
  PageUp: 5,
  Home: -Infinity,
  End: Infinity,
};

/**
 * Shows these handles in the layer. Its elements are reused, so focus and drags outlast a redraw.
 * @type {(layer: HTMLElement, handles: Handle[]) => void}
 */
export function showHandles(layer, handles) {
  while (layer.children.length > handles.length) layer.lastChild?.remove();
  while (layer.children.length < handles.length) {
    layer.append(html("div", { role: "slider", tabindex: 0 }));
  }
  handles.forEach((handle, i) => {
    const element = /** @type {HTMLElement} */ (layer.children[i]);
    fill(element, {
      class: `npi-handle ${handle.kind}`,
      style: `left: ${handle.x}px; top: ${handle.y}px`,
      title: `${handle.name}: ${handle.text}`,
      "aria-label": handle.name,
      "aria-valuemin": handle.range[0],
      "aria-valuemax": handle.range[1],
      "aria-valuenow": handle.value,
      "aria-valuetext": handle.text,
    });
    const move = (/** @type {number} */ value) => {
      const allowed = Number(clamp(value, ...handle.range).toPrecision(12));
      if (allowed !== handle.value) handle.set(allowed);
    };
    element.onkeydown = (event) => {
      if (!(event.key in KEYS) || event.altKey || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      event.stopPropagation();
      move(handle.value + KEYS[event.key] * handle.step);
    };
    element.onpointerdown = (event) => {
      event.preventDefault(); // or the drag would select text
      element.focus({ preventScroll: true });
      element.setPointerCapture(event.pointerId);
    };
    element.onpointermove = (event) => {
      if (!element.hasPointerCapture(event.pointerId)) return;
      move(handle.valueAt(event.clientX - layer.getBoundingClientRect().left));
    };
  });
}
