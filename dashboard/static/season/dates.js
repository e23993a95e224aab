// Dates: the calendar, adding several days, and the settings that hold for all periods.

import { button, counted, element } from "../grid/elements.js";
import { onChange, rowsOf, send, showRefusal } from "./changes.js";
import { byId, onSubmit, undoByKeyboard } from "./controls.js";
import { drawDay, periodFields } from "./day.js";
import { patternFor, usualDay } from "./day_patterns.js";
import { dayInWords, daysBetween, inOrder, monthInWords, weekdayOf } from "./days.js";
import { drawMonth, nextMonth, previousMonth } from "./month.js";

const SETTINGS = ["periods", "week", "seats", "time zone"];
const MOST_DAYS = 366;
const SATURDAY = 5;
let periods = [];
let settings = new Map();
let chosen;

const periodsOn = (day) => periods.filter(({ date }) => date === day);
const inputOf = (setting) => byId(setting.replace(" ", "_"));

async function load() {
  const [dated, rows] = await rowsOf("periods", "settings");
  periods = inOrder(dated);
  settings = new Map(rows.map(({ setting, value }) => [setting, value]));
  byId("dated").hidden = !periods.length;
  if (periods.length) drawCalendar();
  drawSettings();
  if (byId("add-days")) drawAdding();
}

function drawCalendar() {
  const [first, last] = [periods[0].date, periods.at(-1).date];
  byId("period-count").textContent = `${counted(periods.length, "period")}, from ${dayInWords(first)} to ${dayInWords(last)}.`;
  choose(chosen ?? first);
}

function choose(day) {
  chosen = day;
  byId("month-name").textContent = monthInWords(day);
  drawMonth(byId("month"), day, periods, choose);
  drawDay(byId("day"), day, periodsOn(day), usualDay(periods));
}

// Files write the seats into each period, rather than into the setting.
function valueOf(setting) {
  const seats = new Set(periods.map((period) => period.seats));
  return (setting === "seats" && seats.size === 1 && periods[0].seats) || (settings.get(setting) ?? "");
}

function drawSettings() {
  byId("season-settings").hidden = false;
  byId("numbered").hidden = periods.length > 0;
  for (const setting of SETTINGS) inputOf(setting).value = valueOf(setting);
}

function saveSettings() {
  const typed = SETTINGS.map((setting) => ({ setting, value: inputOf(setting).value.trim() }));
  const changed = typed.filter(({ setting, value }) => value !== valueOf(setting));
  const withOwnSeats = changed.some(({ setting }) => setting === "seats") ? periods.filter(({ seats }) => seats) : [];
  return send({
    table: "settings",
    update: changed.filter(({ value }) => value),
    remove: changed.filter(({ setting, value }) => !value && settings.has(setting)),
    also: [{ table: "periods", update: withOwnSeats.map(({ date, start }) => ({ date, start, seats: "" })) }],
  });
}

function drawAdding() {
  byId("add-days").hidden = false;
  byId("add-days").querySelector("h2").textContent = periods.length ? "Add several days" : "Give the periods dates";
  if (!byId("times").children.length) usualDay(periods).forEach(addTime);
}

function addTime(period) {
  const line = periodFields(period, ["start", "duration"]);
  line.append(button("Remove", () => line.remove()));
  byId("times").append(line);
}

// A day that has periods already keeps those, and gets no others.
async function addDays({ first, last, weekends }, form) {
  const span = (Date.parse(last) - Date.parse(first)) / 86_400_000;
  if (span < 0 || span > MOST_DAYS) throw new Error("Pick a last day that is within a year after the first.");
  const days = daysBetween(first, last).filter((day) => (weekends || weekdayOf(day) < SATURDAY) && !periodsOn(day).length);
  const [starts, durations] = ["start", "duration"].map((name) => new FormData(form).getAll(name));
  const seats = settings.has("seats") ? "" : valueOf("seats");
  const usual = usualDay(periods);
  const like = (date, start) => patternFor(date, usual).find((period) => period.start === start);
  const add = days.flatMap((date) => starts.map((start, n) => ({ seats, ...like(date, start), date, start, duration: durations[n] })));
  if (!add.length) throw new Error("That adds no period. Give a time, and days that have no periods yet. For a weekend, tick “Saturdays and Sundays too”.");
  if (await send({ table: "periods", add })) choose(days[0]);
}

byId("earlier").addEventListener("click", () => choose(previousMonth(chosen)));
byId("later").addEventListener("click", () => choose(nextMonth(chosen)));
byId("another-time")?.addEventListener("click", () => addTime({}));
byId("zones").append(...Intl.supportedValuesOf("timeZone").map((value) => element("option", { value })));
onSubmit(byId("season-settings"), saveSettings);
onSubmit(byId("add-days"), addDays);
undoByKeyboard();
onChange(load);
load().catch(showRefusal);
