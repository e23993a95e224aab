// Days are text, as in 2027-05-10. They are reckoned in UTC, where no day is short or long.

const DAY_MS = 86_400_000;

export const plusDays = (day, count) => new Date(Date.parse(day) + count * DAY_MS).toISOString().slice(0, 10);

// Monday is 0.
export const weekdayOf = (day) => (new Date(day).getUTCDay() + 6) % 7;

export function daysBetween(first, last) {
  const length = (Date.parse(last) - Date.parse(first)) / DAY_MS + 1;
  return Array.from({ length }, (_, n) => plusDays(first, n));
}

const worded = (day, parts) => new Date(day).toLocaleDateString("en-GB", { timeZone: "UTC", ...parts }).replace(",", "");

export const dayInWords = (day) => worded(day, { weekday: "short", day: "numeric", month: "short", year: "numeric" });
export const monthInWords = (day) => worded(day, { month: "long", year: "numeric" });

export const inOrder = (periods) => periods.toSorted((a, b) => (a.date + a.start).localeCompare(b.date + b.start));
