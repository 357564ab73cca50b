// The Calculator: pasted columns in, the exact interval out.

/** @import { Group, Ties } from "./counts.js" */
/** @import { FirstRow, Mark } from "./paste.js" */
import { solve } from "./counts.js";
import { curves, headline, MARGIN, placesOf } from "./curves.js";
import { button, html, labelled, options } from "./elements.js";
import { InputError, readColumns } from "./paste.js";

const TIE_RULES = {
  all: "Ties are broken against the order for the lower probability, and in its favour for the " +
    "upper, so the interval covers every way to break them.",
  strict: "A tie never counts as in order, on either side, as in the paper's tables.",
};
const NO_TEST = " The interval is about one more observation from each group. It is no p-value " +
  "and no confidence interval, and it cannot show that the groups differ: samples from alike " +
  "groups can give a high one by luck.";

/**
 * Fill the root, and return what redraws it.
 * @type {(root: HTMLElement, start: Group[], report: (groups: Group[]) => void) => () => void}
 */
export function calculator(root, start, report) {
  const example = asColumns(start);
  const box = html("textarea", { rows: 8, wrap: "off", spellcheck: "false", autocomplete: "off" });
  const choice = (/** @type {Record<string, string>} */ all) => html("select", {}, ...options(all));
  const firstRow = choice({ auto: "Names, if text", names: "Names", values: "Values" });
  const mark = choice({ ".": "Point (1.5)", ",": "Comma (1,5)" });
  const ties = choice({ all: "Either order", strict: "Out of order" });
  const order = choice({}), fault = html("p", { role: "alert" });
  const result = html("div", { role: "status" }), plot = html("div", { class: "npi-plot" });

  function draw() {
    for (const part of [fault, result, plot]) part.replaceChildren();
    try {
      const read = readColumns(
        box.value,
        /** @type {Mark} */ (mark.value),
        /** @type {FirstRow} */ (firstRow.value),
      );
      show(arranged(read.groups, order), read.notes, read.doubts);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      fault.append(error.message);
      order.replaceChildren();
      report([]);
    }
  }

  /** @type {(groups: Group[], notes: string[], doubts: string[]) => void} */
  function show(groups, notes, doubts) {
    const rule = /** @type {Ties} */ (ties.value), answer = solve(groups, rule);
    const sizes = groups.map(({ label, values }) => `${values.length} for “${label}”`).join(", ");
    const distinct = groups.reduce((sum, { values }) => sum + new Set(values).size, 0);
    const tied = distinct > new Set(answer.values).size;
    const onTies = `${tied ? "Some" : "No"} values tie across groups. ${TIE_RULES[rule]}`;
    result.append(
      ...doubts.map((doubt) => html("p", { class: "npi-doubt" }, html("b", {}, "Check. "), doubt)),
      headline(groups, answer),
      html("p", { class: "npi-caution" }, html("b", {}, "This is not a test."), NO_TEST),
      html(
        "ul",
        {},
        ...[`Values used: ${sizes}.`, ...notes, onTies].map((note) => html("li", {}, note)),
      ),
    );
    const width = plot.clientWidth, gaps = answer.values.length + 1;
    const step = (width - MARGIN.left - MARGIN.right) / gaps;
    const edges = Array.from({ length: gaps + 1 }, (_, g) => MARGIN.left + g * step);
    const places = placesOf([...new Set(answer.values)], answer, { edges, ticks: [], title: "" });
    const ticks = [...new Set(answer.values)].map((value, i) => ({ x: places[i], value }));
    plot.append(
      curves(groups, answer, { edges, ticks, title: "Value (gaps drawn equally wide)" }, width),
    );
    report(groups);
  }

  const replace = (
    /** @type {string} */ text,
  ) => (box.value = text, order.replaceChildren(), draw());
  // A paste takes the example's place, so that the two cannot mix.
  box.onpaste = () => box.value === example && box.select();
  for (const control of [box, firstRow, mark, ties, order]) control.oninput = draw;
  const settings = { "First row": firstRow, "Decimal mark": mark, "Ties": ties, "Order": order };
  root.append(
    labelled("Your data, one column for each group", box),
    fault,
    html(
      "div",
      { class: "npi-controls" },
      ...Object.entries(settings).map((pair) => labelled(...pair)),
    ),
    html(
      "div",
      { class: "npi-controls" },
      button("Clear", () => (replace(""), box.focus())),
      button(
        "Show the example",
        () => (mark.value = ".", firstRow.value = "auto", replace(example)),
      ),
    ),
    result,
    plot,
  );
  replace(example);
  return draw;
}

/**
 * Offer every order of the groups, and return them in the chosen one.
 * @type {(groups: Group[], menu: HTMLSelectElement) => Group[]}
 */
function arranged(groups, menu) {
  const codes = groups.length === 2 ? ["01", "10"] : ["012", "021", "102", "120", "201", "210"];
  const inOrder = (/** @type {string} */ code) => [...code].map((j) => groups[Number(j)]);
  const texts = codes.map((code) => inOrder(code).map((group) => group.label).join(" < "));
  if (menu.textContent !== texts.join("")) {
    menu.replaceChildren(...texts.map((text) => html("option", {}, text)));
  }
  return inOrder(codes[menu.selectedIndex]);
}

/**
 * With semicolons, since a tab cannot be typed to add a row.
 * @type {(groups: Group[]) => string}
 */
function asColumns(groups) {
  const columns = groups.map(({ label, values }) => [label, ...values].map(String));
  const length = Math.max(...columns.map((column) => column.length));
  const row = (/** @type {number} */ i) => columns.map((cells) => (cells[i] ?? "").padStart(5));
  return Array.from({ length }, (_, i) => row(i).join(";")).join("\n");
}
