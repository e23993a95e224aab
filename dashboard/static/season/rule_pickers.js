// The rule builder's pickers. Each is made from a cell's items, and gives { node, items() }.
// A change bubbles up from its node as an `input` event.

import { element } from "../grid/elements.js";
import { labelled, listPicker } from "./name_pickers.js";

const NO_ROOM = "none";
const HOURS = "hours of exams in a day";

// A file may name periods by number, as in 14, "3, 5" or 3..5. Any other item stays as it is.
function withoutNumbers(item, periods) {
  const ranges = item.split(",").map((part) => /^\s*(\d+)\s*(?:\.\.\s*(\d+)\s*)?$/.exec(part));
  const ends = ranges.map((range) => range && [Number(range[1]), Number(range[2] ?? range[1])]);
  const areKnown = ends.every((pair) => pair && 1 <= pair[0] && pair[0] <= pair[1] && pair[1] <= periods.length);
  return areKnown ? ends.flatMap(([first, last]) => periods.slice(first - 1, last)) : [item];
}

function timePicker({ label, hint }, { times, periods }, written) {
  const items = written.flatMap((item) => withoutNumbers(item, periods));
  const tick = ([value, text], name, style = "") => {
    const box = element("input", { type: "checkbox", value, checked: items.includes(value), "aria-label": name });
    return element("label", { class: `check ${style}` }, box, text);
  };
  const row = ([day, parts]) =>
    element(
      "div",
      {},
      day[0] ? tick(day, day[1], "whole-day") : day[1] && element("span", { class: "whole-day" }, day[1]),
      parts.map((part) => tick(part, `${day[1]} ${part[1]}`.trim())),
    );
  // A rule from a file may name its times in other ways, and keeps them until they are unticked.
  const offered = times.flatMap(([day, parts]) => [day, ...parts]).map(([value]) => value);
  const others = items.filter((item) => !offered.includes(item)).map((item) => [item, item.replace("..", " to ")]);
  const rows = others.length ? [[["", "As written"], others], ...times] : times;
  const grid = element("div", { class: "times" }, rows.map(row));
  const node = element("fieldset", {}, element("legend", {}, label), hint && element("small", {}, hint), grid);
  return { node, items: () => [...grid.querySelectorAll(":checked")].map((box) => box.value) };
}

function roomPicker(field, { rooms }, items) {
  const mayBeNone = field.examples.includes(NO_ROOM) && !rooms.some(([name]) => name.toLowerCase() === NO_ROOM);
  const isNone = mayBeNone && (items.join().toLowerCase() === NO_ROOM || !rooms.length);
  const list = listPicker("pick-rooms", { ...field, noun: "room" }, rooms, isNone ? [] : items);
  const box = element("input", { type: "checkbox", checked: isNone });
  const listed = element("fieldset", {}, list.node);
  const draw = () => (listed.hidden = listed.disabled = box.checked);
  box.addEventListener("input", draw);
  draw();
  const tick = mayBeNone && element("label", { class: "check" }, box, "No room is needed, as for an exam taken at home");
  return { node: element("div", { class: "name-list" }, tick, listed), items: () => (box.checked ? [NO_ROOM] : list.items()) };
}

const numberInput = (id, value) => element("input", { id, type: "number", min: 1, required: true, value });
const select = (id, options, chosen) => element("select", { id }, options.map((each) => new Option(each, each, false, each === chosen)));
const group = (label, ...fields) => element("div", { class: "fields", role: "group", "aria-label": label }, fields);

function numberPicker({ label }, _, [value = "2"]) {
  const input = numberInput("rule-number", value);
  return { node: element("div", { class: "fields" }, labelled(input.id, label, input)), items: () => [input.value] };
}

// Such as "3h", "1,5 hours", "1:30" or "2 days", as a number and the first letter of its unit.
function amountIn(text) {
  const [, hours, minutes] = /^(\d+) ?(?::|h|hrs?|hours?) ?(\d\d?)(?:\D|$)/i.exec(text) ?? [];
  if (hours) return [hours * 60 + Number(minutes), "m"];
  const [, digits, unit] = /^([\d.,]*) ?(\w?)/.exec(text.toLowerCase());
  return [Number(digits.replace(",", ".")), unit];
}

// A picker of a number and its unit. `usual` is the length at first.
const lengthPicker = (unitsOf, usual) => ({ label }, choices, [value = usual]) => {
  const units = unitsOf(choices.units);
  const [amount, initial] = amountIn(value);
  const number = Object.assign(numberInput("rule-length", amount), { min: 0, step: "any" });
  const unit = select("rule-unit", units, units.find((each) => each[0] === initial));
  const node = group(label, labelled(number.id, label, number), labelled(unit.id, "Counted in", unit));
  return { node, items: () => [`${number.value} ${unit.value}`] };
};

function limitPicker({ label }, { units }, [value = units.includes("hours") ? "2 in 24 hours" : "2 in 3 periods"]) {
  const isOfHours = /^[\d.,]+ ?[hm:]/i.test(value);
  const [amount, initial] = amountIn(value);
  const [, length = 1] = isOfHours ? [] : (value.match(/\d+/g) ?? []);
  const typedUnit = /period/i.test(value) ? "periods" : /(d|day|week)s?$/i.test(value) ? "days" : "hours";
  const count = numberInput("rule-most", isOfHours && initial === "m" ? Number((amount / 60).toFixed(2)) : amount);
  const measure = select("rule-measure", ["exams", ...(units.includes("days") ? [HOURS] : [])], isOfHours ? HOURS : "exams");
  const within = numberInput("rule-window", /week/i.test(value) ? length * 7 : length);
  const unit = select("rule-unit", units, typedUnit);
  const ofWindow = [labelled(within.id, "Within", within), labelled(unit.id, "Counted in", unit)];
  function draw() {
    const isHours = measure.value === HOURS;
    Object.assign(count, isHours ? { min: 0, step: "any" } : { min: 1, step: 1 });
    for (const field of ofWindow) field.hidden = within.disabled = isHours;
  }
  measure.addEventListener("input", draw);
  draw();
  const node = group(label, labelled(count.id, "At most", count), labelled(measure.id, "Of what", measure), ...ofWindow);
  return { node, items: () => [measure.value === HOURS ? `${count.value} hours per day` : `${count.value} in ${within.value} ${unit.value}`] };
}

// A file may spell it otherwise, and that spelling is kept until another is chosen.
function examplePicker({ label, examples }, _, [value = examples[0]]) {
  const choice = select("rule-example", [...new Set([...examples, value])], value);
  return { node: element("div", { class: "fields" }, labelled(choice.id, label, choice)), items: () => [choice.value] };
}

// By the names that a `ValueField` may give.
export const VALUE_PICKERS = {
  times: timePicker,
  rooms: roomPicker,
  gap: lengthPicker((units) => units.filter((unit) => unit !== "hours"), "2 days"),
  rest: lengthPicker(() => ["minutes", "hours", "days"], "3 hours"),
  hardship: examplePicker,
  number: numberPicker,
  limit: limitPicker,
};
