// Which exams are shown. The legend is a quick way to the filter on departments.

import { painted } from "./departments.js";
import { counted, element, number } from "./elements.js";

const SIZES = new Map([
  ["Under 20 students", [0, 20]],
  ["20 to 99 students", [20, 100]],
  ["100 to 299 students", [100, 300]],
  ["300 students or more", [300, Infinity]],
]);
const form = document.getElementById("filters");
const legend = document.getElementById("legend");
const clear = document.getElementById("clear-filters");
const fields = form.elements;

const option = (value, label = value) => element("option", { value }, label);
const byName = (a, b) => a.name.localeCompare(b.name);

export function setUpFilters(grid, departments, redraw) {
  fields.department.append(...[...departments.all].sort(byName).map(({ name, count }) => option(name, `${name} (${count})`)));
  fields.place.append(...placeOptions(grid.rooms));
  fields.size.append(...[...SIZES.keys()].map((label) => option(label)));
  fields.department.hidden = legend.hidden = departments.all.length < 2;
  fields.place.hidden = grid.rooms.length === 0;
  drawLegend(departments.all, (name) => {
    fields.department.value = fields.department.value === name ? "" : name;
    redraw();
  });
  form.addEventListener("change", redraw);
  clear.addEventListener("click", () => {
    form.reset();
    fields.size.focus(); // this button is about to be hidden
    redraw();
  });
}

function placeOptions(rooms) {
  const group = (label, kind) => {
    const names = [...new Set(rooms.map((room) => room[kind]))].filter(Boolean);
    return names.length > 0 && element("optgroup", { label }, names.map((name) => option(`${kind}:${name}`, name)));
  };
  return [group("Buildings", "building"), group("Rooms", "room")].filter(Boolean);
}

function drawLegend(departments, choose) {
  const coloured = departments.filter(({ hue }) => hue !== null).sort(byName);
  const swatch = ({ name, count }) =>
    element("button", { class: "swatch", value: name, title: `${name}: ${counted(count, "exam")}`, click: () => choose(name) }, name);
  legend.replaceChildren(...coloured.map((department) => painted(swatch(department), department)));
  if (coloured.length < departments.length) legend.append(element("span", { class: "swatch plain" }, "Others"));
}

// The names of the exams that pass. `found` is null while nothing is searched for.
export function filtered(grid, departments, pins, found) {
  const [department, place, size] = [fields.department.value, fields.place.value, SIZES.get(fields.size.value)];
  const rooms = grid.rooms.filter(({ room, building }) => place === `room:${room}` || place === `building:${building}`);
  const tests = [
    department && ((exam) => departments.of(exam).name === department),
    place && ((exam) => rooms.some(({ room }) => Object.hasOwn(exam.rooms, room))),
    size && ((exam) => size[0] <= exam.students && exam.students < size[1]),
    fields.troubled.checked && ((exam) => exam.breaks_hard_rules),
    fields.pinned.checked && ((exam) => pins.has(exam.exam)),
  ].filter(Boolean);
  const passing = grid.exams.filter((exam) => (found?.has(exam.exam) ?? true) && tests.every((test) => test(exam)));
  showState(tests.length ? `${number(passing.length)} of ${counted(grid.exams.length, "exam")}` : "");
  return new Set(passing.map((exam) => exam.exam));
}

function showState(summary) {
  const shown = document.getElementById("shown");
  if (shown.textContent !== summary) shown.textContent = summary; // or it is read aloud again
  clear.hidden = !summary;
  for (const each of legend.querySelectorAll("button")) each.ariaPressed = each.value === fields.department.value;
}
