// Joins a page's table to the season: searching, editing, pasting, adding and removing.

import { counted, number } from "../grid/elements.js";
import { isEditable, onChange, rowsOf, send, showRefusal, undo } from "./changes.js";
import { readCells, writeCells } from "./clipboard.js";
import { TABLES, keyOf } from "./columns.js";
import { byId, onSubmit, undoByKeyboard } from "./controls.js";
import { changeOf, pastedChange } from "./pasting.js";
import { Sheet } from "./sheet.js";

const TYPING_PAUSE_MS = 150;
const { table } = byId("sheet").dataset;
const spec = TABLES[table];
const finder = byId("find");
let extras = { tables: [], draw() {} };
let latestLoad = 0;
let sought = "";
let waiting = 0; // edits that are shown, but not yet answered

export const sheet = new Sheet(byId("sheet"), spec, isEditable && edit);

// A page may read other `tables` along with its own and `draw` them, and `add` a row in its own way.
export function openTable({ add = addRow, ...given } = {}) {
  extras = { ...extras, ...given };
  // Drawing between two quick edits would take the second off the screen for a moment.
  onChange(() => (waiting > 1 ? null : load()));
  onSubmit(byId("add-row"), async (cells, form) => {
    const name = await add(cells);
    if (!name) return;
    form.reset();
    await reveal(name);
  });
  listen();
  return load().catch(showRefusal);
}

function find(words) {
  finder.value = words;
  return load();
}

async function edit(pairs) {
  waiting += 1;
  await send({ table, ...changeOf(spec, pairs) });
  waiting -= 1;
}

async function addRow(cells) {
  return (await send({ table, add: [cells] })) && cells[spec.columns[0].field].split(";")[0].trim();
}

// In a long table, a new row would be out of sight.
async function reveal(name) {
  if (spec.limit || finder.value || sheet.body.scrollHeight > sheet.body.clientHeight) await find(name);
}

async function load() {
  const turn = ++latestLoad;
  const query = new URLSearchParams({ q: finder.value, ...(spec.limit && { limit: spec.limit + 1 }) });
  const [rows, ...others] = await rowsOf(`${table}?${query}`, ...extras.tables);
  if (turn !== latestLoad) return;
  await sheet.show(rows.slice(0, spec.limit), query.get("q") !== sought);
  sought = query.get("q");
  await extras.draw(...others);
  byId("row-count").textContent = countInWords(rows.length);
}

function countInWords(count) {
  if (count > spec.limit) return `The first ${number(spec.limit)} ${spec.noun}s. Use Find to reach the others.`;
  return `${counted(count, spec.noun)}${finder.value ? " found" : ""}.`;
}

function listen() {
  let pause;
  finder.addEventListener("input", () => {
    clearTimeout(pause);
    pause = setTimeout(() => load().catch(showRefusal), TYPING_PAUSE_MS);
  });
  document.addEventListener("copy", copy);
  if (!isEditable) return;
  document.addEventListener("paste", (event) => paste(event).catch(showRefusal));
  byId("remove-rows").addEventListener("click", removeRows);
  byId("undo").addEventListener("click", undo);
  undoByKeyboard();
}

function removeRows() {
  const { rows } = sheet.selection();
  if (rows.length) send({ table, remove: rows.map((row) => keyOf(spec, row)) });
}

function copy(event) {
  if (!sheet.hasFocus) return;
  const { rows, columns } = sheet.selection();
  event.preventDefault();
  event.clipboardData.setData("text/plain", writeCells(rows.map((row) => columns.map(({ field }) => row[field]))));
}

async function paste(event) {
  const text = event.clipboardData.getData("text/plain");
  if (!sheet.hasFocus || !text.trim()) return;
  event.preventDefault();
  const { rows, below, left } = sheet.selection();
  const cells = readCells(text);
  // As in a spreadsheet, one row is repeated down the selection.
  const block = cells.length === 1 && left > 0 ? rows.map(() => cells[0]) : cells;
  await send({ table, ...(await pastedChange(table, spec, block, { rows: below, left })) });
}
