// A month as a calendar of buttons, each with its day's periods.

import { button, counted, element } from "../grid/elements.js";
import { dayInWords, daysBetween, plusDays, weekdayOf } from "./days.js";

const WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
const STEPS = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -7, ArrowDown: 7 };

export const firstOfMonth = (day) => `${day.slice(0, 8)}01`;
export const nextMonth = (day) => firstOfMonth(plusDays(firstOfMonth(day), 31));
export const previousMonth = (day) => firstOfMonth(plusDays(firstOfMonth(day), -1));

// The month of the `chosen` day.
export function drawMonth(host, chosen, periods, choose) {
  const hadFocus = host.contains(document.activeElement);
  const days = daysBetween(firstOfMonth(chosen), plusDays(nextMonth(chosen), -1));
  host.replaceChildren(
    ...WEEKDAYS.map((name) => element("small", { "aria-hidden": true }, name)),
    ...Array.from({ length: weekdayOf(days[0]) }, () => element("span")),
    ...days.map((day) => dayButton(day, day === chosen, periods.filter(({ date }) => date === day), choose)),
  );
  if (hadFocus) host.querySelector("[aria-pressed=true]").focus();
}

function dayButton(day, isChosen, periods, choose) {
  const label = [element("strong", {}, String(Number(day.slice(8)))), ...periods.map(({ start }) => element("span", {}, start))];
  return button(label, () => choose(day), {
    class: periods.length ? "in-use" : "",
    tabindex: isChosen ? 0 : -1,
    "aria-pressed": String(isChosen),
    "aria-label": `${dayInWords(day)}, ${counted(periods.length, "period")}`,
    keydown(event) {
      if (!(event.key in STEPS)) return;
      event.preventDefault();
      choose(plusDays(day, STEPS[event.key]));
    },
  });
}
