// Pasted or typed columns into groups. What could be read in two ways is refused.

/** @import { Group } from "./counts.js" */
/** @typedef {"." | ","} Mark */
/** @typedef {"auto" | "names" | "values"} FirstRow */
import { doubtsAbout, LONG } from "./doubts.js";
import { quoted } from "./elements.js";

const MOST_ROWS = 10_000;
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const MISSING = /^(NA|N\/A|#N\/A|NaN)?$/i;
const MEANT_AS_NUMBER = /^[-+−<>≤≥$£€.,\s]*\d[-+\d.,\s'e%*]*$/i;
const CENSORED = /^[<>≤≥]=? ?[-\d.,]+$|^[-\d.,]+ ?\+$/;
const LARGER = "The npi command takes any number of groups and rows: npi order FILE.";

/** A fault in the input. Its message names the remedy. */
export class InputError extends Error {}

/** @type {(cell: string, mark: Mark, where: string, commaRemedy: string) => number} */
export function toNumber(cell, mark, where, commaRemedy) {
  const text = cell.replaceAll("−", "-"), other = mark === "." ? "," : ".";
  const plain = text.replace(mark, ".");
  const start = `${quoted(cell)} in ${where}`;
  if (/^-?\d{16,}$/.test(text) && !Number.isSafeInteger(Number(text))) {
    throw new InputError(`${start} has too many digits to compare here. Use npi order FILE.`);
  }
  if (!text.includes(other) && NUMBER.test(plain) && isFinite(Number(plain))) return Number(plain);
  if (CENSORED.test(text)) {
    throw new InputError(
      `${start} is a censored value, which this page cannot take. Deleting it would bias the ` +
        "answer: npi order FILE reads it as it is.",
    );
  }
  if (text.includes(other) && MEANT_AS_NUMBER.test(text)) {
    const remedy = mark === "." ? commaRemedy : "If it is a decimal point, choose Point below.";
    const name = mark === "." ? "comma" : "point";
    throw new InputError(`${start} has a ${name}. ${remedy} If it marks thousands, remove it.`);
  }
  const remedy = /\d/.test(text)
    ? "Write it plainly, with no unit, % sign or space."
    : `Correct it or delete it${
      where.startsWith("row") ? ", with the rest of a summary row" : ""
    }.`;
  throw new InputError(`${start} is not a number. ${remedy}`);
}

/**
 * The groups, an account of how the text was read, and the reasons to doubt that reading.
 * @type {(text: string, mark: Mark, firstRow: FirstRow) => { groups: Group[], notes: string[], doubts: string[] }}
 */
export function readColumns(text, mark, firstRow) {
  const rows = split(text.replace(/^\ufeff/, ""), mark);
  if (!rows.length) throw new InputError("Paste or type two or three columns of numbers.");
  const named = firstRow === "auto" ? holdsNames(rows[0].cells) : firstRow === "names";
  const names = named ? rows[0].cells : [], body = rows.slice(Number(named));
  if (body.length > MOST_ROWS) {
    throw new InputError(`This page takes up to ${MOST_ROWS.toLocaleString("en")} rows. ${LARGER}`);
  }
  const used = new Set(rows.flatMap(({ cells }) => cells.flatMap((cell, c) => cell ? [c] : [])));
  const stray = named && body.find(({ cells }) => cells.some((cell, c) => cell && !names[c]));
  if (stray) {
    throw new InputError(
      `Row ${stray.number} has a cell with no name above it. Name every group in the first row. ` +
        "Remove any title, row numbers or labels, and any comma that splits a number.",
    );
  }
  if (used.size > 3) {
    throw new InputError(
      `There are ${used.size} columns, and this page takes two or three. ${LARGER}`,
    );
  }
  if (used.size < 2) {
    throw new InputError("There is one column. Put each group in a column of its own.");
  }
  const notes = [`The first row was read as ${named ? "names" : "values"}.`];
  const groups = [...used].sort((a, b) => a - b).map((c, j) => {
    const label = names[c] || `Column ${j + 1}`;
    const cells = body.map((row) => ({ cell: row.cells[c] ?? "", number: row.number }));
    return { label, values: readColumn(label, cells, mark, notes) };
  });
  if (new Set(groups.map((group) => group.label)).size < groups.length) {
    throw new InputError("Two columns have the same name. Give each its own.");
  }
  const doubts = doubtsAbout(groups), cells = body.flatMap((row) => row.cells);
  if (!named && firstRow === "auto") {
    doubts.unshift(
      `The first row, ${quoted(rows[0].cells.filter(Boolean).join("; "))}, was read as values. ` +
        "If it names the groups, as doses or years would, set First row to Names.",
    );
  }
  const below = body.find((row, i) => i && row.number > body[i - 1].number + 1);
  if (below) {
    doubts.push(`Row ${below.number} follows an empty row. If it starts summaries, delete them.`);
  }
  const marked = cells.filter((cell) => cell.includes(mark));
  const thousands = marked.length && marked.every((cell) => /^[1-9]\d{0,2}[.,]\d{3}$/.test(cell));
  if (thousands && cells.some((cell) => /^\d{3}$/.test(cell))) {
    doubts.push(`${quoted(marked[0])} was read as a decimal. Remove any marks of thousands.`);
  }
  return { groups, notes, doubts };
}

/** @type {(label: string, cells: { cell: string, number: number }[], mark: Mark, notes: string[]) => number[]} */
function readColumn(label, cells, mark, notes) {
  while (cells.length && !cells[cells.length - 1].cell) cells.pop(); // a short column lacks nothing
  const present = cells.filter(({ cell }) => !MISSING.test(cell)), name = quoted(label);
  if (!present.length) throw new InputError(`${name} has no values. Fill it or delete it.`);
  if (present.length > 1 && !present.some(({ cell }) => MEANT_AS_NUMBER.test(cell))) {
    throw new InputError(`${name} holds text, such as ${quoted(present[0].cell)}. ${LONG}`);
  }
  const remedy = "If it is a decimal comma, choose Comma below.";
  const values = present.map(({ cell, number }) =>
    toNumber(cell, mark, `row ${number} of ${name}`, remedy)
  );
  if (present.length < cells.length) {
    notes.push(`Blank or NA cells left out of ${name}: ${cells.length - present.length}.`);
  }
  return values;
}

/** @type {(cells: string[]) => boolean} */
function holdsNames(cells) {
  const present = cells.filter((cell) => !MISSING.test(cell));
  const numbers = present.filter((cell) => MEANT_AS_NUMBER.test(cell)).length;
  if (numbers && numbers < present.length) {
    throw new InputError(
      "The first row mixes text and numbers. If they are all names, set First row to Names. " +
        `If the text labels that row: ${LONG}`,
    );
  }
  return !numbers && present.length > 0;
}

/**
 * The rows that hold anything, numbered as in the spreadsheet.
 * @type {(text: string, mark: Mark) => { cells: string[], number: number }[]}
 */
function split(text, mark) {
  const bare = text.replace(/"[^"]*"/g, "");
  const separator = ["\t", ";", ...(mark === "." ? [","] : [])].find((s) => bare.includes(s));
  if (separator === ",") refuseDoubtfulCommas(bare);
  const between = separator ?? " ";
  const cell = new RegExp(` *(?:"((?:[^"]|"")*)"|([^${between}\\n]*))(${between}|\\n|$)`, "g");
  const rows = [{ cells: /** @type {string[]} */ ([]), number: 1 }];
  for (const [, inQuotes, plain, end] of text.replace(/\r\n?/g, "\n").matchAll(cell)) {
    const content = (inQuotes?.replaceAll('""', '"') ?? plain).replace(/\s+/g, " ").trim();
    if (content || separator) rows[rows.length - 1].cells.push(content);
    if (end === "\n") rows.push({ cells: [], number: rows.length + 1 });
  }
  const filled = rows.filter((row) => row.cells.some(Boolean));
  const uneven = !separator && filled.find((row) => row.cells.length !== filled[0].cells.length);
  if (uneven) {
    throw new InputError(
      `Rows ${filled[0].number} and ${uneven.number} differ in length, and spaces cannot show ` +
        "which cell is empty. Write NA there, or put semicolons between the columns.",
    );
  }
  return filled;
}

/**
 * Commas are taken to separate columns only where they cannot well be decimal commas.
 * @type {(text: string) => void}
 */
function refuseDoubtfulCommas(text) {
  const lines = text.split(/[\r\n]+/).filter((line) => line.includes(","));
  if (lines.every((line) => /^[-−]?\d+,\d+$/.test(line.trim()))) {
    throw new InputError(
      "This could be one column with decimal commas. If it is two columns, name them in a first " +
        "row, or put a space after each comma.",
    );
  }
  const mixed = lines.find((line) => /\d,\d/.test(line) && /\d,? +[-−]?\d/.test(line));
  if (mixed) {
    throw new InputError(
      `${quoted(mixed)} can be read in two ways. Put semicolons between the columns. If the ` +
        "numbers have decimal commas, also choose Comma below.",
    );
  }
}
