// Cells as spreadsheets copy them: tabs between cells, and quotes round those that hold a break.

const CELL = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n)/g;

export function readCells(text) {
  const rows = [[]];
  const ended = text.replace(/\r\n?/g, "\n").replace(/\n?$/, "\n");
  for (const [, quoted, plain, end] of ended.matchAll(CELL)) {
    rows.at(-1).push((quoted?.replaceAll('""', '"') ?? plain).replace(/\s+/g, " ").trim());
    if (end === "\n") rows.push([]);
  }
  return rows.slice(0, -1);
}

const written = (cell) => (cell.startsWith('"') ? `"${cell.replaceAll('"', '""')}"` : cell);

export const writeCells = (rows) => rows.map((cells) => cells.map(written).join("\t")).join("\n");
