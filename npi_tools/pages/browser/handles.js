// Things to move by mouse, finger or arrow key. Each is a slider to assistive technology.

import { clamp, fill, html } from "./elements.js";

/**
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
 * Show these handles in the layer. Its elements are reused, so focus and drags outlast a redraw.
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
