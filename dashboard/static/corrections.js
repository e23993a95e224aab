// What the user has corrected in the preview, as the API's `tables` and `columns`.

const LISTS = ["exams", "marks", "students", "class lists", "starts"];
const MAY_REPEAT = [...LISTS, "exam", "cohort", "unused"];
const sheets = new Map();

export function correct(control) {
  const section = control.closest("[data-sheet]");
  const name = section.dataset.sheet;
  const sheet = sheets.get(name) ?? { columns: new Map() };
  const { choice, column } = control.dataset;
  const role = control.value;
  sheets.set(name, sheet);
  if (choice) {
    sheet[choice] = control.value;
    sheet.columns.clear();
    return;
  }
  // The table must stay what it is while its columns are incomplete.
  const table = section.querySelector("[data-choice=table]").value;
  sheet.table = table === "skip" ? "enrolments" : table;
  for (const other of section.querySelectorAll("[data-column]")) {
    if (other.value !== role) continue;
    if (LISTS.includes(role)) sheet.columns.set(other.dataset.column, role);
    else if (!MAY_REPEAT.includes(role)) sheet.columns.delete(other.dataset.column);
  }
  sheet.columns.set(column, role);
}

export function forget(file) {
  for (const name of sheets.keys()) {
    if (file.toLowerCase().endsWith(".zip") || name.startsWith(file)) sheets.delete(name);
  }
}

export function addCorrections(body, answered) {
  const fields = { tables: [], columns: [], assume: [] };
  for (const [name, sheet] of sheets) {
    if (sheet.table) fields.tables.push(`${name}=${sheet.table}`);
    if (sheet.header) fields.columns.push(`${name}:header=${sheet.header}`);
    for (const [column, role] of sheet.columns) fields.columns.push(`${name}:${role}=${column}`);
  }
  for (const [name, value] of answered) fields[name].push(value);
  for (const [name, values] of Object.entries(fields)) body.set(name, values.join("\n"));
}
