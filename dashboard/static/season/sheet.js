// A table drawn by Tabulator. It knows nothing of the server: `edit` is given rows and their new cells.

import { element } from "../grid/elements.js";
import { isAllKey, keyOf } from "./columns.js";

export class Sheet {
  constructor(host, spec, edit) {
    Object.assign(this, { host, spec, edit });
    this.grid = new Tabulator(host, {
      columns: spec.columns.map((column, place) => this.#definition(column, place)),
      maxHeight: "60vh",
      rowHeight: 34,
      layout: "fitColumns",
      selectableRange: 1,
      selectableRangeAutoFocus: false,
      selectableRangeBlurEditOnNavigate: true,
      selectableRangeCommitEditOnNavigate: true,
      editTriggerEvent: "dblclick",
      // The table is one stop for Tab; the arrow keys move within it.
      rowFormatter: (row) => row.getCells().forEach((cell) => (cell.getElement().tabIndex = -1)),
    });
    this.built = new Promise((done) => this.grid.on("tableBuilt", done)).then(() => this.#mendRoles());
    this.grid.on("cellEdited", (cell) => this.#edited(cell));
    host.addEventListener("keydown", (event) => this.#isForBrowser(event) && event.stopPropagation(), { capture: true });
    if (edit) host.addEventListener("keydown", (event) => this.#pressed(event), { capture: true });
  }

  // While the rows stay the same, so do the selection, the scroll and a cell that is being typed in.
  async show(rows, isNewSearch) {
    await this.built;
    const shown = new Map(this.grid.getRows().map((row) => [row.getIndex(), row]));
    const fresh = rows.map((row) => ({ ...row, id: JSON.stringify(keyOf(this.spec, row)) }));
    if (fresh.length !== shown.size || !fresh.every(({ id }) => shown.has(id))) return this.#replace(fresh, isNewSearch);
    for (const row of fresh) {
      const old = shown.get(row.id);
      const changed = Object.entries(row).filter(([field, value]) => old.getData()[field] !== value);
      if (changed.length) old.update(Object.fromEntries(changed));
    }
  }

  // The selected rows and columns; `below` runs from the first of those rows to the table's end.
  selection() {
    const [range] = this.grid.getRanges();
    if (!range || !this.grid.getDataCount()) return { rows: [], below: [], columns: [], left: 0 };
    const below = this.grid.getRows("active").slice(range.getTopEdge()).map((row) => row.getData());
    const left = range.getLeftEdge();
    const rows = below.slice(0, range.getBottomEdge() - range.getTopEdge() + 1);
    return { rows, below, left, columns: this.spec.columns.slice(left, range.getRightEdge() + 1) };
  }

  get hasFocus() {
    return this.host.contains(document.activeElement) && !document.activeElement.matches("input[type=text]");
  }

  async #replace(rows, isNewSearch) {
    const { rows: selected, left } = this.selection();
    const top = this.grid.getRanges()[0]?.getTopEdge();
    const hadFocus = this.host.contains(document.activeElement);
    await this.grid.replaceData(rows);
    if (isNewSearch) this.body.scrollTop = 0;
    else if (selected.length) this.#select(selected[0].id, top, left);
    if (hadFocus) this.body.focus({ preventScroll: true });
  }

  // The same row if it is still there, or else the one that took its place.
  #select(id, top, left) {
    const rows = this.grid.getRows("active");
    const cell = (rows.find((row) => row.getIndex() === id) ?? rows[top] ?? rows.at(-1))?.getCells()[left];
    if (cell) this.grid.getRanges()[0]?.setBounds(cell, cell);
  }

  #isOpen(column) {
    return isAllKey(this.spec) || this.spec.columns.indexOf(column) >= this.spec.keys;
  }

  #definition(column, place) {
    const { field, title, grow = 1, isNumber, tick } = column;
    const minWidth = place === 0 || grow > 1 ? 150 : 115;
    const shared = { field, title, widthGrow: grow, minWidth, sorter: isNumber ? "number" : "string" };
    if (tick) return { ...shared, formatter: (cell) => this.#tickBox(column, cell.getData()) };
    const editor = this.edit && this.#isOpen(column) && "input";
    return {
      ...shared,
      // Tabulator would take a string as markup.
      formatter: (cell) => element("span", {}, cell.getValue()),
      hozAlign: isNumber ? "right" : "left",
      ...(place === 0 && { cssClass: "row-name" }),
      ...(editor && { editor, editorParams: { selectContents: true, elementAttributes: { "aria-label": title } } }),
    };
  }

  #tickBox({ field, tick }, row) {
    return element("input", {
      type: "checkbox",
      tabindex: -1,
      "aria-label": `${row[this.spec.columns[0].field]}: ${tick}`,
      checked: Boolean(row[field]),
      disabled: !this.edit,
      change: ({ target }) => {
        // Recorded here, so that the box is drawn again if the change is refused.
        row[field] = target.checked ? "yes" : "";
        this.edit([[row, { [field]: row[field] }]]);
      },
    });
  }

  #edited(cell) {
    const field = cell.getField();
    this.edit([[{ ...cell.getData(), [field]: cell.getOldValue() }, { [field]: cell.getValue() }]]);
  }

  // Tabulator would trap Tab in the table, and its keys fail where there is no cell to select.
  #isForBrowser({ key, ctrlKey, metaKey }) {
    if (!this.hasFocus) return false;
    return key === "Tab" || (!this.grid.getDataCount() && (key.startsWith("Arrow") || !(ctrlKey || metaKey)));
  }

  #pressed(event) {
    const { key } = event;
    if (!this.hasFocus || event.ctrlKey || event.metaKey) return;
    const { rows, columns } = this.selection();
    if (!rows.length) return;
    if (columns[0].tick && (key === " " || key === "Enter")) {
      event.preventDefault();
      this.#fill(rows, columns.slice(0, 1), rows[0][columns[0].field] ? "" : "yes");
    } else if ((key === "Delete" || key === "Backspace") && !isAllKey(this.spec)) {
      this.#fill(rows, columns.filter((column) => this.#isOpen(column)), "");
    } else if ((key.length === 1 || key === "F2") && !columns[0].tick && this.#isOpen(columns[0])) {
      // The editor opens with its text selected, so the key replaces that.
      this.grid.getRow(rows[0].id).getCell(columns[0].field).edit();
    }
  }

  #fill(rows, columns, value) {
    const cells = Object.fromEntries(columns.map(({ field }) => [field, value]));
    if (columns.length) this.edit(rows.map((row) => [row, cells]));
  }

  // Tabulator puts focusable elements that have no role between the grid and its rows.
  #mendRoles() {
    this.body = this.host.querySelector(".tabulator-tableholder");
    this.body.setAttribute("role", "rowgroup");
    this.host.removeAttribute("aria-owns");
    this.host.querySelector(".tabulator-table").removeAttribute("role");
    this.host.querySelector(".tabulator-header").removeAttribute("tabindex");
  }
}
