// One day's periods, each a small form.

import { button, element } from "../grid/elements.js";
import { isEditable, send } from "./changes.js";
import { onSubmit } from "./controls.js";
import { patternFor, patternInWords, rememberDay } from "./day_patterns.js";
import { dayInWords } from "./days.js";

const FIELDS = {
  start: ["Start", { type: "time", required: true }],
  duration: ["Minutes", { type: "number", min: 1, required: true }],
  seats: ["Seats", { type: "number", min: 0 }],
  penalty: ["Penalty", { type: "number", min: 0 }],
};

const change = (rows) => send({ table: "periods", ...rows });
const keyOf = ({ date, start }) => ({ date, start });

export function periodFields(period, names = Object.keys(FIELDS)) {
  const field = (name) => {
    const [label, attributes] = FIELDS[name];
    const input = element("input", { name, value: period[name] ?? "", disabled: !isEditable, ...attributes });
    return element("label", { class: "field" }, label, input);
  };
  return element("div", { class: "period-fields" }, names.map(field));
}

// `usual` are the periods of the season's commonest kind of day.
export function drawDay(host, date, periods, usual) {
  const hadFocus = host.contains(document.activeElement);
  const parts = [element("h2", {}, dayInWords(date)), ...periods.map(periodForm)];
  if (!periods.length) parts.push(element("p", { class: "muted" }, "There are no exams on this day."));
  if (isEditable) {
    parts.push(newPeriodForm(date, usual[0]));
    parts.push(...(periods.length ? [removeDayButton(date, periods)] : addDayOffer(date, patternFor(date, usual))));
  }
  host.replaceChildren(...parts);
  if (hadFocus) host.focus({ preventScroll: true });
}

function periodForm(period) {
  const remove = () => change({ remove: [keyOf(period)] });
  const buttons = element("div", { class: "row" }, [
    element("button", { class: "button small" }, "Save the period"),
    button("Remove the period", remove),
  ]);
  const name = `The period at ${period.start}`;
  const form = element("form", { class: "period-form", "aria-label": name }, periodFields(period), isEditable && buttons);
  onSubmit(form, (cells) => {
    const row = { date: period.date, ...cells };
    // The start is part of the key, so a period that moves is replaced.
    return change(row.start === period.start ? { update: [row] } : { remove: [keyOf(period)], add: [row] });
  });
  return form;
}

function newPeriodForm(date, { duration, seats }) {
  const add = element("button", { class: "button small" }, "Add the period");
  const form = element("form", { class: "period-form", "aria-label": "A new period" }, periodFields({ duration, seats }), add);
  onSubmit(form, (cells) => change({ add: [{ date, ...cells }] }));
  return element("details", {}, element("summary", {}, "Add a period"), form);
}

function removeDayButton(date, periods) {
  const remove = () => {
    rememberDay(date, periods);
    return change({ remove: periods.map(keyOf) });
  };
  return button("Remove this day", remove, { class: "button destructive" });
}

function addDayOffer(date, pattern) {
  const add = () => change({ add: pattern.map((period) => ({ ...period, date })) });
  return [
    button(`Add this day, at ${pattern.map(({ start }) => start).join(", ")}`, add, { class: "button primary" }),
    element("small", {}, patternInWords(date, pattern)),
  ];
}
