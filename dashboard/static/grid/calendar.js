// The days, their periods and the exams in them. The same elements serve both views.

import { lettersOf, painted } from "./departments.js";
import { counted, element, number, signed, verdict } from "./elements.js";

const PERIODS_ACROSS = 3; // where there are no days
const MOST_NAMED_TILES = 9; // of a period in the whole season
const SIGNS = { here: "here", clean: "✓", bad: "✕" };
const days = document.getElementById("days");

export const chipOf = (name) => days.querySelector(`[data-exam="${CSS.escape(name)}"]`);

export function drawCalendar(grid, departments, isEditable) {
  const held = grid.periods.map(() => []);
  const sorted = [...grid.exams].sort((a, b) => b.students - a.students);
  for (const exam of sorted) {
    for (const [offset, chips] of held.slice(exam.period - 1, exam.period - 1 + exam.span).entries()) {
      chips.push(chip(exam, departments.of(exam), isEditable, offset > 0));
    }
  }
  const rows = new Map();
  for (const [index, period] of grid.periods.entries()) {
    const key = period.day || Math.floor(index / PERIODS_ACROSS);
    rows.set(key, [...(rows.get(key) ?? []), period]);
  }
  days.style.setProperty("--across", Math.min(4, Math.max(...[...rows.values()].map((row) => row.length))));
  days.style.setProperty("--largest", sorted[0]?.students || 1);
  days.style.setProperty("--fullest", Math.max(1, ...grid.periods.map((period) => period.taken)));
  days.replaceChildren(...[...rows.values()].map((periods) => day(periods, held)));
}

function day(periods, held) {
  const [{ day: name, short_day: shortName }] = periods;
  const opener = element("button", { class: "link in-season", title: `Open ${name}`, "data-day": name }, shortName);
  return element(
    "div",
    { class: "day" },
    name && element("h2", {}, element("span", { class: "in-days" }, name), opener),
    element("div", { class: "periods" }, periods.map((period) => cell(period, held[period.period - 1]))),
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
      { class: "row apart in-days" },
      element("strong", {}, period.hours || `Period ${period.period}`),
      element("small", { class: isOver ? "bad-text" : "" }, seats),
    ),
    element(
      "div",
      { class: "brief in-season", title: seats },
      element("span", { class: isOver ? "bad-text" : "" }, period.hours.split("–")[0] || `${period.period}`, isOver && "!"),
      element("strong", { class: "sign" }),
    ),
    period.seats !== null && element("progress", { class: "in-days", max: period.seats || 1, value: period.taken, "aria-hidden": "true" }),
    element("p", { class: "verdict in-days" }),
    element("div", { class: "chips" }, chips),
  );
}

function chip(exam, department, isEditable, goesOn) {
  const facts = [exam.exam, exam.title, exam.department, counted(exam.students, "student"), ...Object.keys(exam.rooms)];
  const made = element(
    "button",
    {
      class: exam.breaks_hard_rules ? "chip troubled" : "chip",
      title: [...facts, exam.breaks_hard_rules && "breaks a hard rule"].filter(Boolean).join(" · "),
      "data-exam": exam.exam,
      "data-letters": lettersOf(exam).slice(0, 2),
      "data-students": number(exam.students),
      draggable: isEditable && "true",
    },
    exam.exam + (goesOn ? " …" : ""),
  );
  made.style.setProperty("--students", exam.students);
  return painted(made, department);
}

// Each period is one stop for the Tab key.
export function markChips({ picked, pins, moved, shown }) {
  let busiest = 0;
  for (const chips of days.querySelectorAll(".chips")) {
    let count = 0;
    for (const each of chips.children) {
      const name = each.dataset.exam;
      each.hidden = !shown.has(name) && name !== picked;
      each.tabIndex = count === 0 && !each.hidden ? 0 : -1;
      if (!each.hidden) count += 1;
      each.ariaPressed = name === picked;
      each.ariaLabel = pins.has(name) ? `${name}, pinned` : name;
      each.classList.toggle("pinned", pins.has(name));
      each.classList.toggle("moved", moved.has(name));
    }
    busiest = Math.max(busiest, count);
  }
  days.classList.toggle("sparse", busiest <= MOST_NAMED_TILES);
}

export function markPeriods(effects, current) {
  for (const each of days.querySelectorAll(".period")) {
    const effect = effects[each.dataset.period - 1];
    const isHere = effect?.period === current;
    const outcome = !effect ? "" : isHere ? "here" : effect.is_clean ? "clean" : "bad";
    const words = !effect ? "" : isHere ? "It sits here" : verdict(effect);
    each.dataset.outcome = outcome;
    each.querySelector(".verdict").textContent = words;
    Object.assign(each.querySelector(".sign"), { textContent: SIGNS[outcome] ?? "", title: words });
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
