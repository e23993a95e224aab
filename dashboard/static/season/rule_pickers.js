// The rule builder's pickers. Each is made from a cell's items, and gives { node, items() }.
// A change bubbles up from its node as an `input` event.

import { button, element } from "../grid/elements.js";

const MOST_SUGGESTED = 8;

const labelled = (id, label, control) => element("div", { class: "field" }, element("label", { for: id }, label), control);

// Names from a list of [name, description], with completion. They stay in the order of picking.
export function namePicker(id, { label, hint }, choices, items) {
  let names = [...items];
  const input = element("input", { id, type: "text", autocomplete: "off", placeholder: "Type to search", "aria-describedby": `${id}-hint` });
  const picked = element("div", { class: "picked" });
  const suggestions = element("div", { class: "suggestions", role: "group", "aria-label": "Suggestions" });
  const node = labelled(id, label, [element("small", { id: `${id}-hint` }, hint), picked, input, suggestions]);

  function set(next) {
    names = next;
    input.value = "";
    input.focus();
    input.dispatchEvent(new Event("input", { bubbles: true }));
  }
  function draw() {
    const chip = (name) => button(`${name} ×`, () => set(names.filter((each) => each !== name)), { "aria-label": `Take out ${name}` });
    const offer = ([name, about]) => button(about ? `${name} · ${about}` : name, () => set([...names, name]));
    const found = matches(choices, input.value, names);
    picked.replaceChildren(...names.map(chip));
    suggestions.replaceChildren(...found.map(offer));
    if (input.value && !found.length) suggestions.append(element("small", {}, "Nothing else matches."));
  }
  input.addEventListener("input", () => {
    // Otherwise a name that was typed but not picked would leave the rule about all of them.
    input.setCustomValidity(input.value.trim() ? "Pick one of the suggestions, or empty this box." : "");
    draw();
  });
  input.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    if (input.value.trim()) suggestions.querySelector("button")?.click();
  });
  draw();
  return { node, items: () => names };
}

// A long list suggests nothing until something is typed. An exact match comes first.
function matches(choices, typed, taken) {
  const text = typed.trim().toLowerCase();
  if (!text && choices.length > MOST_SUGGESTED) return [];
  const rank = ([name]) => (name.toLowerCase() === text ? 0 : name.toLowerCase().startsWith(text) ? 1 : 2);
  const found = choices.filter((choice) => !taken.includes(choice[0]) && choice.join(" ").toLowerCase().includes(text));
  return found.sort((a, b) => rank(a) - rank(b)).slice(0, MOST_SUGGESTED);
}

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

const numberInput = (id, value) => element("input", { id, type: "number", min: 1, required: true, value });

function numberPicker({ label }, _, [value = "2"]) {
  const input = numberInput("rule-number", value);
  return { node: element("div", { class: "fields" }, labelled(input.id, label, input)), items: () => [input.value] };
}

function limitPicker({ label }, { units }, [value = units.includes("hours") ? "2 in 24 hours" : "2 in 3 periods"]) {
  const [most, length = 1] = value.match(/\d+/g) ?? [1];
  const typedUnit = /period/i.test(value) ? "periods" : /(d|day|week)s?$/i.test(value) ? "days" : "hours";
  const count = numberInput("rule-most", most);
  const within = numberInput("rule-window", /week/i.test(value) ? length * 7 : length);
  const unit = element("select", { id: "rule-unit" }, units.map((each) => new Option(each, each, false, each === typedUnit)));
  const fields = [labelled(count.id, "Most exams", count), labelled(within.id, "Within", within), labelled(unit.id, "Counted in", unit)];
  const node = element("div", { class: "fields", role: "group", "aria-label": label }, fields);
  return { node, items: () => [`${count.value} in ${within.value} ${unit.value}`] };
}

// By the names that a `ValueField` may give.
export const VALUE_PICKERS = {
  times: timePicker,
  rooms: (field, { rooms }, items) => namePicker("pick-rooms", field, rooms, items),
  number: numberPicker,
  limit: limitPicker,
};
