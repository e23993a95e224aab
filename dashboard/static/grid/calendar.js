// The days, their periods and the exams in them.

import { counted, element, number, signed, verdict } from "./elements.js";

const PERIODS_ACROSS = 3; // where there are no days
const days = document.getElementById("days");

export const chipOf = (name) => days.querySelector(`[data-exam="${CSS.escape(name)}"]`);

export function drawCalendar(grid, isEditable) {
  const held = grid.periods.map(() => []);
  const sorted = [...grid.exams].sort((a, b) => b.students - a.students);
  for (const exam of sorted) {
    for (const [offset, chips] of held.slice(exam.period - 1, exam.period - 1 + exam.span).entries()) {
      chips.push(chip(exam, isEditable, offset > 0));
    }
  }
  const rows = new Map();
  for (const [index, period] of grid.periods.entries()) {
    const key = period.day || Math.floor(index / PERIODS_ACROSS);
    rows.set(key, [...(rows.get(key) ?? []), cell(period, held[index])]);
  }
  days.style.setProperty("--across", Math.min(4, Math.max(...[...rows.values()].map((row) => row.length))));
  days.replaceChildren(
    ...[...rows].map(([day, cells]) =>
      element("div", { class: "day" }, typeof day === "string" && element("h2", {}, day), cells),
    ),
  );
}

function cell(period, chips) {
  const isOver = period.seats !== null && period.taken > period.seats;
  const seats = period.seats === null ? counted(period.taken, "student") : `${number(period.taken)} of ${number(period.seats)} seats`;
  return element(
    "div",
    { class: "period", role: "group", "aria-label": period.label, "data-period": period.period },
    element(
      "div",
      { class: "row apart" },
      element("strong", {}, period.hours || `Period ${period.period}`),
      element("small", { class: isOver ? "bad-text" : "" }, seats),
    ),
    period.seats !== null && element("progress", { max: period.seats || 1, value: period.taken, "aria-hidden": "true" }),
    element("p", { class: "verdict" }),
    element("div", { class: "chips" }, chips),
  );
}

function chip(exam, isEditable, goesOn) {
  const facts = [exam.title, counted(exam.students, "student"), ...Object.keys(exam.rooms)];
  return element(
    "button",
    {
      class: exam.breaks_hard_rules ? "chip troubled" : "chip",
      title: [...facts, exam.breaks_hard_rules && "breaks a hard rule"].filter(Boolean).join(" · "),
      "data-exam": exam.exam,
      draggable: isEditable && "true",
    },
    exam.exam + (goesOn ? " …" : ""),
  );
}

// `found` is null while nothing is searched for. Each period is one stop for the Tab key.
export function markChips({ picked, pins, moved, found }) {
  for (const chips of days.querySelectorAll(".chips")) {
    let isFirst = true;
    for (const each of chips.children) {
      const name = each.dataset.exam;
      each.hidden = found !== null && !found.has(name) && name !== picked;
      each.tabIndex = isFirst && !each.hidden ? 0 : -1;
      isFirst &&= each.hidden;
      each.ariaPressed = name === picked;
      each.ariaLabel = pins.has(name) ? `${name}, pinned` : null;
      each.classList.toggle("pinned", pins.has(name));
      each.classList.toggle("moved", moved.has(name));
    }
  }
}

export function markPeriods(effects, current) {
  for (const each of days.querySelectorAll(".period")) {
    const effect = effects[each.dataset.period - 1];
    const isHere = effect?.period === current;
    each.dataset.outcome = !effect ? "" : isHere ? "here" : effect.is_clean ? "clean" : "bad";
    each.querySelector(".verdict").textContent = !effect ? "" : isHere ? "It sits here" : verdict(effect);
  }
}

export function drawCounts(grid, saved, titles, order) {
  const hardships = (of) => order.filter((key) => key in of.hardships).map((key) => [key, of.hardships[key]]);
  const counts = (of) => ({ "Hard violations": of.violations, Cost: of.cost, ...Object.fromEntries(hardships(of)) });
  const figure = ([key, amount]) => {
    const change = amount - counts(saved)[key];
    const since = change !== 0 && element("span", { class: `change ${change > 0 ? "bad" : "good"}-text` }, signed(change));
    const isBad = key === "Hard violations" && amount > 0;
    const value = element("strong", { class: isBad ? "bad-text" : "" }, number(amount));
    return element("div", {}, element("dt", {}, titles[key] ?? key), element("dd", {}, value, " ", since));
  };
  document.getElementById("counts").replaceChildren(...Object.entries(counts(grid)).map(figure));
}

days.addEventListener("keydown", (event) => {
  const step = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key];
  if (!step || !event.target.dataset.exam) return;
  event.preventDefault();
  const isByPeriod = event.key === "ArrowUp" || event.key === "ArrowDown";
  const stops = [...days.querySelectorAll(isByPeriod ? '.chip[tabindex="0"]' : ".chip:not([hidden])")];
  const here = isByPeriod ? event.target.parentNode.querySelector('[tabindex="0"]') : event.target;
  stops[stops.indexOf(here) + step]?.focus();
});
