// What the pages of a season's data share: forms that send a change, and Ctrl+Z.

import { isEditable, showRefusal, undo } from "./changes.js";

export const byId = (id) => document.getElementById(id);

// The form cannot be sent again until `task` has ended. What `task` throws is shown.
export function onSubmit(form, task) {
  let isBusy = false;
  form?.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (isBusy) return;
    isBusy = true;
    await task(Object.fromEntries(new FormData(form)), form).catch(showRefusal);
    isBusy = false;
  });
}

export const listed = (text) => text.split(";").map((item) => item.trim()).filter(Boolean);

// In a field, the keys undo typing as usual.
export function undoByKeyboard() {
  document.addEventListener("keydown", (event) => {
    const isUndo = (event.ctrlKey || event.metaKey) && !event.shiftKey && event.key.toLowerCase() === "z";
    if (!isEditable || !isUndo || event.target.matches("input:not([type=checkbox])")) return;
    event.preventDefault();
    undo();
  });
}
