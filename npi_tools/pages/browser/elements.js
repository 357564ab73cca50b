// Building blocks of the page. Strings become text nodes, so pasted text is never markup.

/** @typedef {Record<string, string | number>} Attributes */

/** @type {<E extends Element>(element: E, attributes: Attributes, ...content: (Node | string)[]) => E} */
export function fill(element, attributes, ...content) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...content);
  return element;
}

/** @type {<K extends keyof HTMLElementTagNameMap>(tag: K, attributes?: Attributes, ...content: (Node | string)[]) => HTMLElementTagNameMap[K]} */
export function html(tag, attributes = {}, ...content) {
  return fill(document.createElement(tag), attributes, ...content);
}

/** @type {(tag: string, attributes: Attributes, ...content: (Node | string)[]) => SVGElement} */
export function shape(tag, attributes, ...content) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, ...content);
}

/** @type {(text: string, control: HTMLElement) => HTMLElement} */
export function labelled(text, control) {
  return html("label", {}, html("span", {}, text), fill(control, { "aria-label": text }));
}

/** @type {(text: string, act: () => void) => HTMLElement} */
export function button(text, act) {
  return Object.assign(html("button", { type: "button" }, text), { onclick: act });
}

/** @type {(choices: Record<string, string>) => HTMLOptionElement[]} */
export function options(choices) {
  return Object.entries(choices).map(([value, text]) => html("option", { value }, text));
}

/** @type {(value: number) => string} */
export function shown(value) {
  return String(Number(value.toPrecision(10))).replace("Infinity", "∞").replace("-", "−");
}

/** @type {(text: string) => string} */
export function quoted(text) {
  return `“${text.length > 40 ? text.slice(0, 40) + "…" : text}”`;
}

/** @type {(value: number, least: number, most: number) => number} */
export function clamp(value, least, most) {
  return Math.min(Math.max(value, least), most);
}
