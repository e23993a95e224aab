// The periods that a day gets when it is added: those that it had, or else those of the usual day.

import { dayInWords } from "./days.js";

const FIRST_TIMES = [{ start: "09:00", duration: 180 }, { start: "14:00", duration: 180 }];
const keyOf = (date) => `${location.pathname} ${date}`;
const formerPeriods = (date) => JSON.parse(sessionStorage.getItem(keyOf(date)));

export const rememberDay = (date, periods) => sessionStorage.setItem(keyOf(date), JSON.stringify(periods));

// The periods of the commonest kind of day.
export function usualDay(periods) {
  const days = [...new Set(periods.map(({ date }) => date))].map((day) => periods.filter(({ date }) => date === day));
  const kinds = days.map((day) => day.map(({ start, duration, seats, penalty }) => [start, duration, seats, penalty]).join(";"));
  const counts = kinds.map((kind) => kinds.filter((other) => other === kind).length);
  return days[counts.indexOf(Math.max(...counts))] ?? FIRST_TIMES;
}

export const patternFor = (date, usual) => formerPeriods(date) ?? usual;

export function patternInWords(date, pattern) {
  const source = pattern[0].date === date ? "As it was before you removed it" : `A copy of ${dayInWords(pattern[0].date)}`;
  const each = ({ start, duration, seats, penalty }) =>
    `${start} for ${duration} minutes, with ${seats ? `${seats} seats` : "no seat limit of its own"} and ${Number(penalty) ? `a penalty of ${penalty}` : "no penalty"}`;
  return `${source}: ${pattern.map(each).join("; ")}.`;
}
