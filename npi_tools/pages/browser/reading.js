// Rows of cells into groups, with an account of how they were read. Nothing is guessed from the
// meaning of a name: where a few simple rules do not settle the layout, the visitor is asked.

/** @import { DecimalMark, Row } from "./cells.js" */
/** @import { Group } from "./counts.js" */
import {
  InputError,
  isMissing,
  plainNumber,
  resemblesNumber,
  splitRows,
  toNumber,
} from "./cells.js";
import { plural, quoted } from "./elements.js";

/** @typedef {{ text: string, row: number }} Cell */
/** @typedef {{ label: string, cells: Cell[] }} Column A column of the table, or one group's cells. */
/** @typedef {{ columns: Column[], notes: string[], warnings: string[] }} Reading */

export const USE_THE_COMMAND = "For larger data, use the command npi order FILE.";
export const MOST_BYTES = 1_000_000;
export const TOO_LONG = `This page takes up to 30,000 rows and 1 MB of text. ${USE_THE_COMMAND}`;
const MOST_ROWS = 30_000;
const MOST_LISTED = 50; // columns, or groups to choose from
const LONGEST_LABEL = 200;
const MISSING_VALUE_CODES = [-99, -999, -9999, 999, 9999];

/** @type {(text: string) => boolean} */
export function isTooLong(text) {
  if (text.length > MOST_BYTES) return true;
  const lines = text.replace(/\r?\n$/, "").split(/\r\n?|\n/);
  return lines.length > MOST_ROWS + 1; // the first may hold the names
}

/** @type {(text: string, mark: DecimalMark, firstRow: string) => Reading} */
export function readColumns(text, mark, firstRow) {
  if (isTooLong(text)) throw new InputError(TOO_LONG);
  const rows = splitRows(text, mark);
  if (rows.length === 0) throw new InputError("Paste or type your data, or choose a file.");
  const named = firstRow === "auto" ? holdsNames(rows[0].cells) : firstRow === "names";
  const names = named ? rows[0].cells : [];
  const body = named ? rows.slice(1) : rows;
  const notes = [`The first row was read as ${named ? "names" : "data"}.`];
  // R and pandas write the row numbers under an empty name.
  if (names[0] === "" && body.some((row) => row.cells[0])) {
    for (const row of body) row.cells[0] = "";
    notes.push("The first column has no name, so it was taken to label the rows and was not used.");
  }
  if (named) refuseUnnamedCells(names, body);

  const columns = filledPositions(rows).map((position) => ({
    label: names[position] || `Column ${position + 1}`,
    cells: body.map((row) => ({ text: row.cells[position] ?? "", row: row.number })),
  }));
  if (new Set(columns.map((column) => column.label)).size < columns.length) {
    throw new InputError("Two columns have the same name. Give each a name of its own.");
  }

  const warnings = [];
  if (!named && firstRow === "auto") {
    warnings.push(
      `The first row, ${quoted(rows[0].cells.filter(Boolean).join("; "))}, was read as data. ` +
        "If it names the groups, as doses or years would, set First row to Names.",
    );
  }
  const afterBlank = body.find((row, i) => i > 0 && row.number > body[i - 1].number + 1);
  if (afterBlank) {
    warnings.push(
      `Row ${afterBlank.number} follows an empty row. If it holds summaries, delete it.`,
    );
  }
  return { columns, notes, warnings };
}

/** @type {(cells: string[]) => boolean} */
function holdsNames(cells) {
  const present = cells.filter((cell) => !isMissing(cell));
  const numbers = present.filter(resemblesNumber);
  if (numbers.length > 0 && numbers.length < present.length) {
    throw new InputError(
      "The first row mixes text and numbers. Set First row to Names or to Data, to say which " +
        "it holds.",
    );
  }
  return numbers.length === 0 && present.length > 0;
}

/** @type {(names: string[], body: Row[]) => void} */
function refuseUnnamedCells(names, body) {
  const stray = body.find((row) => row.cells.some((cell, position) => cell && !names[position]));
  if (stray) {
    throw new InputError(
      `Row ${stray.number} has a cell with no name above it. Name every column in the first ` +
        "row, and remove any title, and any comma that splits a number.",
    );
  }
}

/**
 * The positions of the columns that hold anything.
 * @type {(rows: Row[]) => number[]}
 */
function filledPositions(rows) {
  const positions = new Set();
  for (const row of rows) {
    for (const [position, cell] of row.cells.entries()) {
      if (cell.length > LONGEST_LABEL) {
        throw new InputError(
          `Row ${row.number} has a cell of over ${LONGEST_LABEL} characters. Shorten or delete it.`,
        );
      }
      if (cell) positions.add(position);
    }
  }
  if (positions.size > MOST_LISTED) {
    throw new InputError(`This page takes up to ${MOST_LISTED} columns. ${USE_THE_COMMAND}`);
  }
  if (positions.size < 2) {
    throw new InputError(
      "There is only one column. Give each group a column of its own, or add a column that " +
        "names the group of each value.",
    );
  }
  return [...positions].sort((a, b) => a - b);
}

/**
 * Whether a column has entries, and none of them is a number.
 * @type {(column: Column) => boolean}
 */
function isText({ cells }) {
  const present = cells.filter((cell) => !isMissing(cell.text));
  return present.length > 0 && !present.some((cell) => resemblesNumber(cell.text));
}

/**
 * The columns of groups and of values, where there are only two and they leave no doubt: they are
 * named "group" and "value", as in this project's files, or just one of them holds text.
 * @type {(columns: Column[]) => { group: Column, value: Column } | null}
 */
export function evidentColumns(columns) {
  if (columns.length !== 2) return null;
  const group = columnNamed(columns, "group");
  const value = columnNamed(columns, "value");
  if (group && value) return { group, value };
  const [first, second] = columns;
  if (isText(first) && !isText(second)) return { group: first, value: second };
  if (isText(second) && !isText(first)) return { group: second, value: first };
  return null;
}

/**
 * "long" is a column of groups beside a column of values, and "wide" a column for each group.
 * @type {(columns: Column[]) => "long" | "wide"}
 */
export function evidentLayout(columns) {
  if (columnNamed(columns, "group") && columnNamed(columns, "value")) return "long";
  return columns.some(isText) ? "long" : "wide";
}

/** @type {(columns: Column[], name: string) => Column | undefined} */
function columnNamed(columns, name) {
  return columns.find((column) => column.label.toLowerCase() === name);
}

/** @type {(table: Reading) => Reading} */
export function groupsFromColumns({ columns, notes, warnings }) {
  const groups = columns.map(({ label, cells }) => {
    // Empty cells at the foot of a short column are not missing values.
    const length = cells.findLastIndex((cell) => cell.text !== "") + 1;
    return { label, cells: cells.slice(0, length) };
  });
  const note = "Each column was read as an independent group, so values in one row are not paired.";
  return { columns: groups, notes: [...notes, note], warnings };
}

/** @type {(table: Reading, group: Column, value: Column, mark: DecimalMark) => Reading} */
export function groupsFromRows(table, group, value, mark) {
  /** @type {Map<string, Cell[]>} */
  const cellsByLabel = new Map();
  for (const [i, { text: label, row }] of group.cells.entries()) {
    if (isMissing(label)) {
      throw new InputError(
        `Row ${row} has no group. Fill in ${quoted(group.label)}, or delete it.`,
      );
    }
    if (!cellsByLabel.has(label)) cellsByLabel.set(label, []);
    cellsByLabel.get(label)?.push(value.cells[i]);
  }
  if (cellsByLabel.size > MOST_LISTED) {
    throw new InputError(
      `${quoted(group.label)} has ${plural(cellsByLabel.size, "different label")}, which is too ` +
        "many groups for this page. Check the layout and the group column.",
    );
  }
  const groups = [...cellsByLabel].map(([label, cells]) => ({ label, cells }));
  if (groups.every(({ label }) => Number.isFinite(plainNumber(label, mark)))) {
    groups.sort((a, b) => plainNumber(a.label, mark) - plainNumber(b.label, mark));
  }

  const notes = [
    ...table.notes,
    `Each row was read as an independent observation, with its group in ${quoted(group.label)} ` +
    `and its value in ${quoted(value.label)}.`,
  ];
  const unused = table.columns.filter((column) => column !== group && column !== value);
  const warnings = [...table.warnings];
  if (unused.length > 0) {
    const names = unused.map((column) => quoted(column.label)).join(", ");
    warnings.push(
      `These columns were not used: ${names}. If one records censoring, counts, clusters or ` +
        "repeated measures, the answer does not allow for it, and you need the npi command.",
    );
  }
  return { columns: groups, notes, warnings };
}

/**
 * A group's numbers, without its missing values.
 * @type {(column: Column, mark: DecimalMark) => Group}
 */
export function numbersIn({ label, cells }, mark) {
  const present = cells.filter((cell) => !isMissing(cell.text));
  if (present.length === 0) {
    throw new InputError(`${quoted(label)} has no values. Give it some, or untick it below.`);
  }
  const remedy = `If it marks decimals, choose ${mark === "." ? "Comma" : "Point"} below.`;
  const values = present.map(({ text, row }) =>
    toNumber(text, mark, `row ${row} of ${quoted(label)}`, remedy)
  );
  return { label, values };
}

/**
 * Facts about the numbers which suggest that they are not all observations.
 * @type {(columns: Column[], groups: Group[], layout: string) => string[]}
 */
export function warningsAbout(columns, groups, layout) {
  const warnings = layout === "wide" ? wideWarnings(groups) : [];
  const cells = columns.flatMap((column) => column.cells.map((cell) => cell.text));
  const decimals = cells.filter((cell) => /[.,]/.test(cell));
  const likeThousands = decimals.every((cell) => /^[1-9]\d{0,2}[.,]\d{3}$/.test(cell));
  if (decimals.length > 0 && likeThousands && cells.some((cell) => /^\d{3}$/.test(cell))) {
    warnings.push(
      `The cell ${quoted(decimals[0])} was read as a decimal. If its mark separates thousands, ` +
        "remove it.",
    );
  }
  const values = groups.flatMap((group) => group.values);
  const largest = values
    .filter((value) => !MISSING_VALUE_CODES.includes(value))
    .reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const code = MISSING_VALUE_CODES.find((x) => values.includes(x) && Math.abs(x) > 3 * largest);
  if (code) {
    warnings.push(`The value ${code} is far from the others. If it means missing, write NA.`);
  }
  return warnings;
}

/** @type {(groups: Group[]) => string[]} */
function wideWarnings(groups) {
  const warnings = [];
  for (const { label, values } of groups) {
    const distinct = new Set(values).size;
    if (countsUpwards(values)) {
      warnings.push(
        `The column ${quoted(label)} counts upwards in steps of 1. If it numbers the rows, ` +
          "untick it.",
      );
    } else if (groups.some((other) => looksLikeGrouping(values.length, distinct, other.values))) {
      warnings.push(
        `The column ${quoted(label)} has only ${plural(distinct, "different value")}. If they ` +
          "name the groups, set Layout to Group and value.",
      );
    }
  }
  // A standard deviation or a sample size may follow the means.
  const fromEnd = [1, 2, 3].find((fromEnd) => isSummaryRow(groups, fromEnd));
  if (fromEnd) {
    const cells = groups.map(({ values }) => values.at(-fromEnd)).join(", ");
    warnings.push(
      `The values ${cells} are the means or sums of those above them. Delete any summary rows.`,
    );
  }
  return warnings;
}

/** @type {(values: number[]) => boolean} */
function countsUpwards(values) {
  const shortest = values[0] === 0 || values[0] === 1 ? 3 : 6;
  return values.length >= shortest && values.every((value, i) => value === values[0] + i);
}

/**
 * Whether a column of this size repeats a few values, beside one of measurements.
 * @type {(size: number, distinct: number, other: number[]) => boolean}
 */
function looksLikeGrouping(size, distinct, other) {
  if (size < 4 || distinct > Math.min(size / 2, MOST_LISTED) || other.length !== size) return false;
  const otherDistinct = new Set(other).size;
  if (otherDistinct >= 4 * distinct) return true;
  return otherDistinct >= Math.max(2 * distinct, 0.75 * size);
}

/**
 * Whether the values at this place from the end are each the mean, or each the sum, of those above.
 * @type {(groups: Group[], fromEnd: number) => boolean}
 */
function isSummaryRow(groups, fromEnd) {
  if (groups.some(({ values }) => values.length <= fromEnd + 1)) return false;
  return ["mean", "sum"].some((kind) => {
    let chance = 1; // of so close a match in real data
    for (const { values } of groups) {
      const above = values.slice(0, -fromEnd);
      const entry = values[above.length];
      const sum = above.reduce((a, b) => a + b);
      const summary = kind === "mean" ? sum / above.length : sum;
      const places = Math.max(...values.map((x) => String(x).split(".")[1]?.length ?? 0));
      const unit = Math.max(10 ** -places, 1e-12 * Math.abs(entry));
      if (Math.abs(summary - entry) > 0.501 * unit) return false;
      chance *= unit / (Math.max(...values) - Math.min(...values));
    }
    return chance < 0.01;
  });
}
