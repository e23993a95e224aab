// The one change that a block of pasted cells makes to a table.

import { call } from "./changes.js";
import { isAllKey, keyOf } from "./columns.js";

// `rows` are those shown, from the selected one down. `left` is the selected column.
export async function pastedChange(table, spec, block, { rows, left }) {
  const columns = spec.columns.slice(left);
  if (block.some((cells) => cells.slice(columns.length).some(Boolean))) {
    throw new Error("The pasted cells run past the last column. Copy fewer columns, or paste further left.");
  }
  const cellsOf = (cells) => Object.fromEntries(cells.slice(0, columns.length).map((cell, n) => [columns[n].field, cell]));
  if (left === 0) return byName(table, spec, withoutHeader(block, columns).map(cellsOf));
  if (block.length > rows.length) {
    throw new Error("The pasted cells run past the last row. To add rows, paste them with their names in the first column.");
  }
  return changeOf(spec, block.map((cells, n) => [rows[n], cellsOf(cells)]));
}

// From pairs of a row and its new cells.
export function changeOf(spec, pairs) {
  const changed = pairs.map(([row, cells]) => ({ ...keyOf(spec, row), ...cells }));
  return isAllKey(spec) ? { remove: pairs.map(([row]) => keyOf(spec, row)), add: changed } : { update: changed };
}

function withoutHeader(block, columns) {
  const isHeading = (cell, n) => [columns[n]?.field, columns[n]?.title.toLowerCase()].includes(cell.toLowerCase());
  return block.slice(block[0].every(isHeading) ? 1 : 0).filter((cells) => cells.some(Boolean));
}

async function byName(table, spec, rows) {
  if (isAllKey(spec)) return { add: rows };
  // A search may hide the row that a name belongs to, so the whole table is asked.
  const nameOf = (row) => row[spec.columns[0].field].toLowerCase();
  const known = new Set((await call(`/tables/${table}`)).answer.map(nameOf));
  const isKnown = (row) => known.has(nameOf(row));
  return { update: rows.filter(isKnown), add: rows.filter((row) => !isKnown(row)) };
}
