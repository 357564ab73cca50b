// The Explorer's two sources of other data: typed values, and random samples.

/** @import { Group } from "./counts.js" */
import { html, labelled } from "./elements.js";
import { InputError, toNumber } from "./paste.js";

const MOST_TYPED = 100, MOST_DRAWN = 40, LARGEST = 1e12, SMALLEST = 1e-100;

/** @type {(label: string, fault: HTMLElement, use: (values: number[]) => void) => HTMLInputElement} */
export function valueBox(label, fault, use) {
  const box = html("input", { type: "text", spellcheck: "false", autocomplete: "off" });
  box.onchange = () => {
    try {
      const remedy = "Put spaces between the values, and use a point for decimals.";
      const words = box.value.split(/,?\s+|;|,$/).filter(Boolean);
      const values = words.map((word) => toNumber(word, ".", `group ${label}`, remedy));
      if (!values.length || values.length > MOST_TYPED) {
        throw new InputError(`Give group ${label} from 1 to ${MOST_TYPED} values.`);
      }
      if (values.some((value) => Math.abs(value) > LARGEST)) {
        throw new InputError(`Group ${label} has values too large to draw. Use a larger unit.`);
      }
      if (values.some((value) => value && Math.abs(value) < SMALLEST)) {
        throw new InputError(`Group ${label} has values too small to draw. Use a smaller unit.`);
      }
      use(values);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      fault.replaceChildren(`${error.message} The plot shows the earlier data.`);
    }
  };
  // JupyterLab cancels Enter, so that no change would follow it.
  box.onkeyup = (event) => {
    if (event.key === "Enter") box.dispatchEvent(new Event("change"));
  };
  return box;
}

/**
 * Sliders that draw normal samples, whose means lie `Separation` standard deviations apart.
 * @type {(start: Group[], use: (groups: Group[]) => void) => HTMLFormElement}
 */
export function sampler(start, use) {
  const form = html("form", { class: "npi-controls", "aria-label": "Random samples" });
  /** @type {(name: string, value: number, min: number, max: number, step?: number) => HTMLInputElement} */
  const slider = (name, value, min, max, step = 1) => {
    const input = html("input", { type: "range", min, max, step, value });
    const label = labelled(name, input),
      readout = html("span", {}, input.value);
    label.firstElementChild?.append(": ", readout);
    input.oninput = () => readout.replaceChildren(input.value);
    form.addEventListener("reset", () => readout.replaceChildren(input.defaultValue));
    form.append(label);
    return input;
  };
  const sizes = start.map((g) => slider(`Size of ${g.label}`, g.values.length, 1, MOST_DRAWN));
  const shift = slider("Separation", 0.5, -1, 3, 0.25), seed = slider("Random sample", 1, 1, 20);
  form.oninput = () =>
    use(start.map(({ label }, j) => {
      // A stream for each group, so that a larger size only adds observations.
      const next = uniform(seed.valueAsNumber * start.length + j);
      const values = Array.from({ length: sizes[j].valueAsNumber }, () => {
        const normal = Math.sqrt(-2 * Math.log(next())) * Math.cos(2 * Math.PI * next());
        return Math.round(100 * (normal + j * shift.valueAsNumber)) / 100;
      });
      return { label, values: values.sort((a, b) => a - b) };
    }));
  return form;
}

/**
 * Lehmer's generator on (0, 1). The seed is cubed, or near seeds would give related streams.
 * @type {(seed: number) => () => number}
 */
function uniform(seed) {
  const modulus = 2 ** 31 - 1;
  let state = (seed + 9973) ** 3 % modulus;
  return () => (state = state * 48271 % modulus) / modulus;
}
