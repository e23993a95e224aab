// The Rules page: searching the list, changing rules, and the priorities.

import { counted } from "../grid/elements.js";
import { onChange, rowsOf, send } from "./changes.js";
import { redraw } from "./fresh_parts.js";
import { openBuilder } from "./rule_builder.js";

const byId = (id) => document.getElementById(id);
const add = (cells) => send({ table: "rules", add: [cells] });

// Only the cells that differ are sent, so that a colleague's change to another one stays.
function update(old, cells) {
  const differing = Object.entries({ ...cells, review: "" }).filter(([column, text]) => old[column] !== text);
  return send({ table: "rules", update: [{ id: old.id, ...Object.fromEntries(differing) }] });
}

const VERBS = {
  confirm: (rule) => update(rule, {}).then(() => byId("rule-count").focus({ preventScroll: true })),
  change: (rule) => openBuilder("Change the rule", rule, (cells) => update(rule, cells)),
  remove: ({ id }) => send({ table: "rules", remove: [{ id }] }).then(() => byId("rule-count").focus({ preventScroll: true })),
};

function filter() {
  const words = byId("rule-search").value.toLowerCase().split(/\s+/).filter(Boolean);
  // "rule 6" asks for that rule alone, and not for every one with a 6 in it.
  const number = words.join(" ").match(/^rule ?(\d+)\b/)?.[1];
  for (const group of byId("rule-list").querySelectorAll("details")) {
    for (const row of group.querySelectorAll("li")) {
      const { exams, students, staff } = JSON.parse(row.dataset.cells);
      const text = [group.dataset.group, row.querySelector(".lead").textContent, row.dataset.exams, exams, students, staff].join(" ").toLowerCase();
      row.hidden = number ? row.dataset.number !== number : !words.every((word) => text.includes(word));
    }
    group.hidden = !group.querySelector("li:not([hidden])");
    if (words.length) group.open = true;
  }
  const found = byId("rule-list").querySelectorAll("li:not([hidden])").length;
  byId("rules-found").textContent = words.length ? `${counted(found, "rule")} found.` : "";
}

const changedWeights = () => [...byId("priorities").querySelectorAll("[id^=weight-]")].filter((box) => box.value !== box.defaultValue);

function savePriorities() {
  const weights = JSON.parse(byId("priorities").dataset.stated);
  for (const box of changedWeights()) weights[box.id.replace("weight-", "")] = box.value.trim();
  const value = Object.entries(weights).map((pair) => pair.join("=")).join(" ");
  send({ table: "settings", update: [{ setting: "weights", value }] });
}

// The list and the priorities are replaced after each change, so the document listens for them.
document.addEventListener("click", ({ target }) => {
  const cells = JSON.parse(target.closest("[data-cells]")?.dataset.cells ?? "{}");
  if (target.dataset.verb) VERBS[target.dataset.verb](cells);
  else if (target.matches("#add-rule, #presets button")) openBuilder("A new rule", cells, add);
});
document.addEventListener("input", ({ target }) => {
  if (target.id === "rule-search") filter();
  else if (target.id.startsWith("avoid-")) byId(target.id.replace("avoid-", "weight-")).value = target.value;
});
document.addEventListener("submit", (event) => {
  if (event.target.id !== "priorities") return;
  event.preventDefault();
  savePriorities();
});

onChange(async () => {
  await rowsOf("settings"); // first, so that the base revision is never newer than the page
  await redraw("rule-list", "priorities");
  filter();
});
