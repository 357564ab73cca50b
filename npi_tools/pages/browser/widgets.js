// The way in, from anywidget or from a page of the site.
// Both join this folder's files into one module, since a page on disk may not import another file.
// So no two files may use the same name at their top level.

/** @import { Group } from "./counts.js" */
import { calculator } from "./calculating.js";
import { html } from "./elements.js";
import { explorer } from "./exploring.js";

/** @typedef {{ kind: "explorer" | "calculator", start: Group[] }} Settings */
/** @typedef {{ get(name: "settings"): Settings, set(name: "current", groups: Group[]): void, save_changes(): void }} Model */

/** @type {(place: Element, settings: Settings, report: (groups: Group[]) => void) => () => void} */
function mount(place, { kind, start }, report) {
  // The attribute keeps JupyterLab's shortcuts away from the arrow keys.
  const root = html("div", {
    class: `npi-widget npi-${kind}`,
    "data-lm-suppress-shortcuts": "true",
  });
  place.replaceChildren(root);
  const draw = { explorer, calculator }[kind](root, start, report);
  let width = 0;
  const watcher = new ResizeObserver(() => {
    if (root.clientWidth && root.clientWidth !== width) requestAnimationFrame(draw);
    width = root.clientWidth;
  });
  watcher.observe(root);
  return () => watcher.disconnect();
}

/** Bring to life the places that `npi_core.pages.explorer` marked in a page. */
export function mountAll() {
  for (const place of document.querySelectorAll("[data-npi]")) {
    mount(place, JSON.parse(decodeURIComponent(place.getAttribute("data-npi") ?? "")), () => {});
  }
}

export default {
  /** @type {(view: { model: Model, el: HTMLElement }) => () => void} */
  render: ({ model, el }) =>
    mount(el, model.get("settings"), (groups) => {
      model.set("current", groups);
      model.save_changes();
    }),
};
