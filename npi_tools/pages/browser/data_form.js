// The Calculator's input: the box of data, how to read it, and which groups to use in which order.

/** @import { DecimalMark } from "./cells.js" */
/** @import { Group } from "./counts.js" */
/** @import { Column, Reading } from "./reading.js" */
/** @import { Example } from "./widgets.js" */
import { InputError, isMissing } from "./cells.js";
import {
  button,
  controlRow,
  fill,
  html,
  labelled,
  menu,
  plural,
  quoted,
  shortened,
  tableOf,
} from "./elements.js";
import {
  evidentColumns,
  evidentLayout,
  groupsFromColumns,
  groupsFromRows,
  isTooLong,
  MOST_BYTES,
  numbersIn,
  readColumns,
  TOO_LONG,
  USE_THE_COMMAND,
  warningsAbout,
} from "./reading.js";

const MOST_GROUPS = 10;
const MOST_VALUES = 30_000;
const LARGE_TEXT = 10_000; // characters
const TYPING_PAUSE = 300; // milliseconds

export class DataForm {
  box = html("textarea", { rows: 7, wrap: "off", spellcheck: "false", autocomplete: "off" });
  file = html("input", { type: "file", accept: ".csv,.tsv,.txt" });
  about = html("p", { class: "npi-about" });
  fault = html("p", { role: "alert" });
  layout = menu({ auto: "Automatic", wide: "A column per group", long: "Group and value" });
  firstRow = menu({ auto: "Names, if text", names: "Names", values: "Data" });
  mark = menu({ ".": "Point (1.5)", ",": "Comma (1,5)" });
  groupColumn = menu({});
  valueColumn = menu({});
  columnRow = controlRow(
    labelled("Group column", this.groupColumn),
    labelled("Value column", this.valueColumn),
  );
  groupList = html("div", { class: "npi-groups" });
  /** @type {string[]} The labels of the groups, in the order that the visitor has chosen. */
  order = [];
  /** @type {Set<string>} */
  unticked = new Set();
  /** The groups as they were last read, to tell when the chosen order no longer applies. */
  listed = "";
  /** The text of the last example or file, which a paste replaces. */
  loaded = "";

  /**
   * @param {Example[]} examples
   * @param {() => void} changed
   */
  constructor(examples, changed) {
    this.changed = changed;
    const titles = Object.fromEntries(examples.map(({ title }) => [title, title]));
    this.examples = menu({ "": "Choose…", ...titles });
    this.examples.oninput = () => {
      const example = examples[this.examples.selectedIndex - 1];
      if (example) this.showExample(example);
    };
    this.file.onchange = () => this.openFile();
    this.box.onpaste = (event) => this.pasted(event);
    let typingPause = 0;
    this.box.oninput = () => {
      this.describe("", "");
      clearTimeout(typingPause);
      // A large table is read only when the visitor stops typing.
      if (this.box.value.length > LARGE_TEXT) typingPause = setTimeout(changed, TYPING_PAUSE);
      else changed();
    };
    const menus = [this.layout, this.firstRow, this.mark, this.groupColumn, this.valueColumn];
    for (const control of menus) control.oninput = changed;

    const clear = button("Clear", () => {
      this.load("");
      this.box.focus();
    });
    this.element = html(
      "div",
      {},
      controlRow(
        labelled("Examples from the paper", this.examples),
        labelled("Or open a CSV file", this.file),
        clear,
      ),
      labelled("Your data", this.box),
      this.about,
      this.fault,
      controlRow(
        labelled("Layout", this.layout),
        labelled("First row", this.firstRow),
        labelled("Decimal mark", this.mark),
      ),
      this.columnRow,
      this.groupList,
    );
  }

  /** @type {(title: string, about: string) => void} */
  describe(title, about) {
    this.examples.value = title;
    this.about.replaceChildren(about);
  }

  /** Choices made for one table must not be applied to the next. */
  forgetChoices() {
    this.layout.value = "auto";
    this.firstRow.value = "auto";
    this.groupColumn.replaceChildren();
    this.valueColumn.replaceChildren();
    this.order = [];
    this.unticked.clear();
  }

  /** @type {(text: string, about?: string) => void} */
  load(text, about = "") {
    this.forgetChoices();
    this.box.value = text;
    this.loaded = this.box.value;
    this.describe("", about);
    this.changed();
  }

  /** @type {(example: Example) => void} */
  showExample({ title, about, groups }) {
    this.mark.value = ".";
    this.load(asColumns(groups));
    this.describe(title, about);
    if (groups.some(({ label }) => !/^\p{L}/u.test(label))) {
      this.firstRow.value = "names";
      this.changed();
    }
  }

  /** @type {(event: ClipboardEvent) => void} */
  pasted(event) {
    // The box itself would freeze the page while it laid out so much text.
    if (isTooLong(event.clipboardData?.getData("text") ?? "")) {
      event.preventDefault();
      this.refuse(`Nothing was pasted. ${TOO_LONG}`);
      return;
    }
    if (this.box.value === this.loaded) this.box.select();
    const selected = this.box.selectionEnd - this.box.selectionStart;
    if (selected > 0 && selected === this.box.value.length) this.forgetChoices();
  }

  /** @type {(message: string) => void} */
  refuse(message) {
    this.fault.replaceChildren(`${message} The earlier data are still shown.`);
  }

  async openFile() {
    const file = this.file.files?.[0];
    if (!file) return;
    try {
      this.load(await textOf(file), `These data come from the file ${quoted(file.name)}.`);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.refuse(`${quoted(file.name)} was not opened. ${error.message}`);
    }
    this.file.value = ""; // so that the same file can be opened again after it is edited
  }

  /**
   * The groups to analyse, or null after showing what is wrong.
   * @returns {{ groups: Group[], notes: string[], warnings: string[] } | null}
   */
  read() {
    this.fault.replaceChildren();
    this.groupList.replaceChildren();
    this.columnRow.hidden = true;
    try {
      const mark = /** @type {DecimalMark} */ (this.mark.value);
      const table = readColumns(this.box.value, mark, this.firstRow.value);
      let layout = this.layout.value;
      if (layout === "auto") layout = evidentLayout(table.columns);
      const reading = layout === "wide" ? groupsFromColumns(table) : this.readRows(table, mark);
      const used = this.arrange(reading.columns);
      refuseUnsuitableSize(used);
      const groups = used.map((column) => numbersIn(column, mark));
      const warnings = [...reading.warnings, ...warningsAbout(used, groups, layout)];
      const notes = [...reading.notes];
      const missing = used.flatMap(({ cells }) => cells.filter((cell) => isMissing(cell.text)));
      if (missing.length > 0) {
        notes.push(`The analysis leaves out ${plural(missing.length, "missing value")}.`);
      }
      return { groups, notes, warnings };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.fault.append(error.message);
      return null;
    }
  }

  /** @type {(table: Reading, mark: DecimalMark) => Reading} */
  readRows(table, mark) {
    const evident = evidentColumns(table.columns);
    const group = chosenColumn(this.groupColumn, table.columns, evident?.group);
    const value = chosenColumn(this.valueColumn, table.columns, evident?.value);
    this.columnRow.hidden = false;
    if (!group || !value || group === value) {
      throw new InputError(
        "Choose below which column holds the groups and which holds the values. If each group " +
          "has a column of its own, say so under Layout, and then untick any other columns.",
      );
    }
    return groupsFromRows(table, group, value, mark);
  }

  /**
   * Lists the groups with their controls, and returns the ticked ones in the chosen order.
   * @type {(columns: Column[]) => Column[]}
   */
  arrange(columns) {
    const labels = columns.map((column) => column.label);
    if (JSON.stringify(labels) !== this.listed) {
      this.listed = JSON.stringify(labels);
      this.order = [];
      this.unticked.clear();
    }
    if (this.order.length === 0) this.order = labels;
    const ordered = this.order.map((label) => columns[labels.indexOf(label)]);

    const caption = "The groups, from the one expected to be smallest to the largest.";
    const rows = ordered.map((column, i) => this.groupRow(column, i));
    const reverse = this.groupButton("Reverse the order", "Reverse the order", () => {
      this.order = this.order.toReversed();
    });
    this.groupList.append(tableOf(caption, ["Group", "Values", "Missing", "Move"], rows), reverse);
    return ordered.filter((column) => !this.unticked.has(column.label));
  }

  /** @type {(column: Column, position: number) => (Node | string)[]} */
  groupRow({ label, cells }, position) {
    const tick = html("input", { type: "checkbox", "aria-label": `Use ${label}` });
    tick.checked = !this.unticked.has(label);
    tick.oninput = () => {
      if (tick.checked) this.unticked.delete(label);
      else this.unticked.add(label);
      this.changeKeepingFocus(`Use ${label}`);
    };
    const moveTo = (/** @type {number} */ target) => {
      if (target < 0 || target >= this.order.length) return;
      this.order = this.order.with(position, this.order[target]).with(target, label);
    };
    const up = this.groupButton("↑", `Move ${label} up`, () => moveTo(position - 1));
    const down = this.groupButton("↓", `Move ${label} down`, () => moveTo(position + 1));
    const missing = cells.filter((cell) => isMissing(cell.text)).length;
    return [
      html("label", {}, tick, html("bdi", {}, label)),
      String(cells.length - missing),
      String(missing),
      html("span", { class: "npi-moves" }, up, down),
    ];
  }

  /** @type {(text: string, name: string, act: () => void) => HTMLElement} */
  groupButton(text, name, act) {
    const element = button(text, () => {
      act();
      this.changeKeepingFocus(name);
    });
    return fill(element, { "aria-label": name });
  }

  /**
   * The list is built afresh, so the keyboard's focus must be put back on the same control.
   * @type {(name: string) => void}
   */
  changeKeepingFocus(name) {
    this.changed();
    for (const control of this.groupList.querySelectorAll("button, input")) {
      if (control.ariaLabel === name) /** @type {HTMLElement} */ (control).focus();
    }
  }
}

/** @type {(used: Column[]) => void} */
function refuseUnsuitableSize(used) {
  if (used.length < 2) throw new InputError("At least two groups are needed.");
  if (used.length > MOST_GROUPS) {
    throw new InputError(
      `There are ${used.length} groups, and this page takes up to ${MOST_GROUPS}. Untick some ` +
        "below, or use the command npi order FILE.",
    );
  }
  if (used.reduce((sum, column) => sum + column.cells.length, 0) > MOST_VALUES) {
    throw new InputError(
      `This page takes up to ${plural(MOST_VALUES, "value")}. ${USE_THE_COMMAND}`,
    );
  }
}

/**
 * Offers the columns in a menu, each with its first few cells, and returns the chosen one.
 * @type {(control: HTMLSelectElement, columns: Column[], evident?: Column) => Column | undefined}
 */
function chosenColumn(control, columns, evident) {
  const chosen = columns.find((column) => column.label === control.value) ?? evident;
  const options = columns.map(({ label, cells }) => {
    const first = [...new Set(cells.map((cell) => cell.text))].slice(0, 4).join(", ");
    return html("option", { value: label }, `${shortened(label, 30)}: ${shortened(first, 30)}`);
  });
  control.replaceChildren(html("option", { value: "" }, "Choose…"), ...options);
  control.value = chosen?.label ?? "";
  return chosen;
}

/** @type {(file: File) => Promise<string>} */
async function textOf(file) {
  if (file.size > MOST_BYTES) throw new InputError(TOO_LONG);
  const bytes = new Uint8Array(await file.arrayBuffer());
  const isUtf16 = bytes[0] === 0xff && bytes[1] === 0xfe;
  const text = new TextDecoder(isUtf16 ? "utf-16" : "utf-8").decode(bytes);
  if (text.includes("\0") || text.includes("\ufffd")) {
    throw new InputError(
      "It is not a text file in UTF-8. Save it as “CSV UTF-8”, or copy its cells and paste them.",
    );
  }
  if (isTooLong(text)) throw new InputError(TOO_LONG);
  return text;
}

/**
 * Semicolons separate the columns, since a tab cannot be typed into the box.
 * @type {(groups: Group[]) => string}
 */
function asColumns(groups) {
  const columns = groups.map(({ label, values }) => {
    const name = /[;"\t]/.test(label) ? `"${label.replaceAll('"', '""')}"` : label;
    return [name, ...values.map(String)];
  });
  const rows = [];
  for (let i = 0; columns.some((cells) => i < cells.length); i++) {
    rows.push(columns.map((cells) => (cells[i] ?? "").padStart(5)).join(";"));
  }
  return rows.join("\n");
}
