// Text into rows of cells, and cells into numbers. What could be read in two ways is refused.

import { quoted } from "./elements.js";

/** @typedef {"." | ","} DecimalMark */
/** @typedef {{ cells: string[], number: number }} Row It is numbered as in a spreadsheet. */

const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const MISSING = /^(NA|N\/A|#N\/A|NaN)?$/i;
const RESEMBLES_NUMBER = /^[-+−<>≤≥=$£€.,\s]*\d([-+\d.,\s'%*]|e[-+]?\d)*$/i;
const CENSORED = /^[<>≤≥]=? ?[-\d.,]+$|^[-\d.,]+ ?\+$/;

/** A fault in the input. Its message names the remedy. */
export class InputError extends Error {}

/** @type {(cell: string) => boolean} */
export function isMissing(cell) {
  return MISSING.test(cell);
}

/**
 * Whether a cell is written like a number, even one that must be refused, such as "<5" or "3%".
 * @type {(cell: string) => boolean}
 */
export function resemblesNumber(cell) {
  return RESEMBLES_NUMBER.test(cell);
}

/**
 * The cell's value, or NaN unless it is a plain number with this decimal mark.
 * @type {(cell: string, mark: DecimalMark) => number}
 */
export function plainNumber(cell, mark) {
  if (mark === "," && cell.includes(".")) return NaN;
  const text = cell.replaceAll("−", "-").replace(mark, ".");
  return NUMBER.test(text) ? Number(text) : NaN;
}

/**
 * @param {string} cell
 * @param {DecimalMark} mark
 * @param {string} where The cell's place, for a message.
 * @param {string} markRemedy What to do if the cell has the other decimal mark.
 */
export function toNumber(cell, mark, where, markRemedy) {
  const value = plainNumber(cell, mark);
  const subject = `${quoted(cell)} in ${where}`;
  if (/^[-+−]?\d{16,}$/.test(cell) && !Number.isSafeInteger(value)) {
    throw new InputError(`${subject} has too many digits to compare here. Use npi order FILE.`);
  }
  if (Number.isFinite(value)) return value;
  if (CENSORED.test(cell)) {
    throw new InputError(
      `${subject} is a censored value, which this page cannot analyse. Deleting it would bias ` +
        "the answer, so use the command npi order FILE, which allows for censoring.",
    );
  }
  if (cell.includes(mark === "." ? "," : ".") && resemblesNumber(cell)) {
    const name = mark === "." ? "comma" : "point";
    throw new InputError(
      `${subject} has a ${name}. ${markRemedy} If it separates thousands, remove it.`,
    );
  }
  if (/\d/.test(cell)) {
    throw new InputError(`${subject} is not a number. Write it without a unit, % sign or space.`);
  }
  throw new InputError(`${subject} is not a number. Correct it or delete it.`);
}

/**
 * The rows that hold anything. Cells are separated by tabs if there are any, and otherwise by
 * semicolons, commas or spaces, in that order of preference.
 * @type {(text: string, mark: DecimalMark) => Row[]}
 */
export function splitRows(text, mark) {
  const plain = text.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n");
  const unquoted = plain.replace(/"[^"]*"/g, "");
  const separators = mark === "." ? ["\t", ";", ","] : ["\t", ";"];
  const separator = separators.find((candidate) => unquoted.includes(candidate)) ?? " ";
  if (separator === ",") refuseAmbiguousCommas(unquoted);

  // A cell is either quoted, with "" for a quotation mark, or runs to the next separator.
  const cellPattern = ` *(?:"([^"]*(?:""[^"]*)*)"|([^${separator}\\n]*))(${separator}|\\n|$)`;
  const rows = [];
  /** @type {Row} */
  let row = { cells: [], number: 1 };
  for (const [, inQuotes, bare, end] of (plain + "\n").matchAll(new RegExp(cellPattern, "g"))) {
    const cell = (inQuotes?.replaceAll('""', '"') ?? bare).replace(/[\s\p{Cc}]+/gu, " ").trim();
    if (cell || separator !== " ") row.cells.push(cell);
    if (end === "\n") {
      if (row.cells.some((cell) => cell !== "")) rows.push(row);
      row = { cells: [], number: row.number + 1 };
    }
  }
  if (separator === " ") refuseUnevenRows(rows);
  return rows;
}

/** @type {(rows: Row[]) => void} */
function refuseUnevenRows(rows) {
  const uneven = rows.find((row) => row.cells.length !== rows[0].cells.length);
  if (uneven) {
    throw new InputError(
      `Rows ${rows[0].number} and ${uneven.number} differ in length, and spaces cannot show ` +
        "which cell is empty. Write NA there, or put semicolons between the columns.",
    );
  }
}

/**
 * Commas are taken to separate columns only where they are unlikely to be decimal commas.
 * @type {(text: string) => void}
 */
function refuseAmbiguousCommas(text) {
  const lines = text.split("\n").filter((line) => line.includes(","));
  if (lines.every((line) => /^[-−]?\d+,\d+$/.test(line.trim()))) {
    throw new InputError(
      "This could be one column with decimal commas. If it is two columns, name them in a first " +
        "row, or put a space after each comma.",
    );
  }
  const mixed = lines.find((line) =>
    resemblesNumber(line) && /\d,\d/.test(line) && /\d,? +[-−]?\d/.test(line)
  );
  if (mixed) {
    throw new InputError(
      `${quoted(mixed)} can be read in two ways. Put semicolons between the columns. If the ` +
        "numbers have decimal commas, also choose Comma as the decimal mark.",
    );
  }
}
