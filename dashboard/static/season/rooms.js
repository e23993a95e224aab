// Rooms: closing them and opening them again. A room's closures are the items of its `unavailable` cell.

import { button, counted, element, someOf } from "../grid/elements.js";
import { isEditable, send } from "./changes.js";
import { byId, listed, onSubmit } from "./controls.js";
import { dayInWords, inOrder } from "./days.js";
import { openTable } from "./table_page.js";

const form = byId("close-room");
let rooms = [];
let seating = "full";
let periods = []; // each with its `date` if it has one, and `when` to name it in a closure

function draw(allRooms, dated, settings, bookings) {
  const count = Number(settings.find(({ setting }) => setting === "periods")?.value ?? 0);
  rooms = allRooms;
  periods = dated.length
    ? inOrder(dated).map(({ date, start }) => ({ date, when: `${date} ${start}` }))
    : Array.from({ length: count }, (_, n) => ({ when: String(n + 1) }));
  const lines = rooms.flatMap(({ room, unavailable }) => listed(unavailable).map((item) => closureLine(room, item)));
  if (bookings.length) lines.push(bookingsLine(bookings));
  drawSeating(settings.find(({ setting }) => setting === "seating")?.value.toLowerCase() || "full");
  byId("closures").replaceChildren(...(lines.length ? lines : [element("li", { class: "muted" }, "No room is closed.")]));
  if (form) drawForm();
}

// A choice that is not saved yet outlasts an edit of the rooms.
function drawSeating(stored) {
  if (stored !== seating) byId("seating").value = seating = stored;
}

function inWords(item) {
  if (/^\d+$/.test(item)) return `Period ${item}`;
  return item.replace(/\d{4}-\d\d-\d\d/g, dayInWords).replace("..", " to ");
}

function closureLine(room, item) {
  const reopen = async () => {
    await setClosures(room, closuresOf(room).filter((each) => each !== item));
    byId("closures-heading").focus();
  };
  return element("li", {}, [
    element("span", { class: "lead" }, room, element("small", {}, inWords(item))),
    isEditable && button("Reopen", reopen, { "aria-label": `Reopen ${room}, ${inWords(item)}` }),
  ]);
}

function bookingsLine(bookings) {
  const booked = someOf([...new Set(bookings.map(({ room }) => room))], 8);
  return element("li", {}, [
    element("span", { class: "lead" }, booked, element("small", {}, `Closed during ${counted(bookings.length, "booking")}`)),
    element("a", { href: "bookings" }, "See the bookings"),
  ]);
}

const closuresOf = (name) => listed(rooms.find(({ room }) => room === name).unavailable);

// Each list is made from the one before it, so no other is begun until this one has been stored.
async function setClosures(room, items) {
  const places = [form, byId("closures")];
  for (const place of places) place.inert = true;
  const outcome = await send({ table: "rooms", update: [{ room, unavailable: [...new Set(items)].join(";") }] });
  for (const place of places) place.inert = false;
  return outcome;
}

function drawForm() {
  const picker = byId("closed-room");
  const chosen = picker.value;
  picker.replaceChildren(...rooms.map(({ room }) => new Option(room, room, false, room === chosen)));
  form.hidden = !rooms.length;
  byId("closed-days").hidden = byId("whole-days").hidden = !periods[0]?.date;
  for (const id of ["closed-from", "closed-until"]) {
    Object.assign(byId(id), { min: periods[0]?.date ?? "", max: periods.at(-1)?.date ?? "" });
  }
  drawPeriods();
}

const chosenDays = () => [byId("closed-from").value, byId("closed-until").value || byId("closed-from").value];
const ticked = () => new FormData(form).getAll("period");

function drawPeriods() {
  const [first, last] = chosenDays();
  const kept = ticked();
  const offered = periods.filter(({ date }) => !date || (first && first <= date && date <= last));
  const box = (value) => element("input", { type: "checkbox", name: "period", value, checked: kept.includes(value) });
  const choices = offered.map(({ when }) => element("label", { class: "check" }, box(when), inWords(when)));
  byId("closed-periods").hidden = !offered.length;
  form.querySelector(".choices").replaceChildren(...choices);
}

function chosenClosures() {
  const [first, last] = chosenDays();
  if (ticked().length) return ticked();
  if (!first) throw new Error(periods[0]?.date ? "Pick the first day on which it is closed." : "Tick the periods in which it is closed.");
  if (last < first) throw new Error("The last day is before the first. Pick a later one.");
  return [first === last ? first : `${first}..${last}`];
}

byId("closed-days")?.addEventListener("input", drawPeriods);
onSubmit(form, async ({ "closed-room": room }) => {
  if (await setClosures(room, [...closuresOf(room), ...chosenClosures()])) {
    form.reset();
    byId("closed-room").value = room;
    drawPeriods();
  }
  byId("closed-room").focus();
});
onSubmit(byId("room-seating"), ({ seating: value }) => send({ table: "settings", update: [{ setting: "seating", value }] }));
openTable({ tables: ["rooms", "periods", "settings", "bookings"], draw });
