// Pickers of names: exams, students, staff and rooms. Each gives { node, items() }, as in rule_pickers.js.
// A choice is [name, description], with `true` after them if it stands for several names.

import { button, counted, element } from "../grid/elements.js";

const MOST_SUGGESTED = 8;
const EXCEPT = /(?:^| )except:?(?: |$)/i;
const EVERY = /^(all|\*|everyone)$/i;

export const labelled = (id, label, control) => element("div", { class: "field" }, element("label", { for: id }, label), control);

const isAmong = (choices, item) => choices.some(([name]) => name.toLowerCase() === item.toLowerCase());

// Those that are picked, or else all, without those that are left out.
export function listPicker(id, words, choices, items) {
  const [chosen, leftOut] = sides(items, choices);
  const included = namePicker(id, words, choices, chosen);
  const excluded = namePicker(`${id}-except`, { ...words, label: `${words.label} to leave out`, hint: "From those above, or from all if none is chosen." }, choices, leftOut);
  const exceptions = element("details", { open: leftOut.length > 0 }, element("summary", {}, "All except some"), excluded.node);
  // A box that is out of sight could not say why it stops the form.
  exceptions.addEventListener("invalid", () => (exceptions.open = true), { capture: true });
  function written() {
    if (!excluded.items().length) return included.items();
    return `${included.items().join(";") || "all"} except ${excluded.items().join(";")}`.split(";");
  }
  const mayBeSeveral = () => written().length > 1 || !choices.some(([name, , isSet]) => name === written()[0] && !isSet);
  return { node: element("div", { class: "name-list" }, included.node, exceptions), items: written, mayBeSeveral };
}

function sides(items, choices) {
  const place = items.findIndex((item) => EXCEPT.test(item) && !isAmong(choices, item));
  if (place < 0) return [items, []];
  const { index, 0: word } = EXCEPT.exec(items[place]);
  const chosen = [...items.slice(0, place), items[place].slice(0, index)].filter(Boolean);
  const leftOut = [items[place].slice(index + word.length), ...items.slice(place + 1)].filter(Boolean);
  return [chosen.length === 1 && EVERY.test(chosen[0]) && !isAmong(choices, chosen[0]) ? [] : chosen, leftOut];
}

// With completion. The names stay in the order of picking.
function namePicker(id, { label, hint, noun }, choices, items) {
  let names = [...items];
  const input = element("input", { id, type: "text", autocomplete: "off", placeholder: "Type to search", "aria-describedby": `${id}-hint` });
  const picked = element("div", { class: "picked" });
  const suggestions = element("div", { class: "suggestions", role: "group", "aria-label": "Suggestions" });
  const node = labelled(id, label, [element("small", { id: `${id}-hint` }, hint), picked, input, suggestions]);
  const inWords = (name) => (/^[^*]+\*$/.test(name) && !isAmong(choices, name) ? `All starting with ${name.slice(0, -1)}` : name);

  function set(next) {
    names = next;
    input.value = "";
    input.focus();
    input.dispatchEvent(new Event("input", { bubbles: true }));
  }
  function draw() {
    const chip = (name) => button(`${inWords(name)} ×`, () => set(names.filter((each) => each !== name)), { "aria-label": `Take out ${inWords(name)}` });
    const offer = ([name, about]) => button(about ? `${inWords(name)} · ${about}` : name, () => set([...names, name]));
    const found = [...matches(choices, input.value, names), ...startingWith(choices, input.value, names, noun)];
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
  const found = choices.filter((choice) => !taken.includes(choice[0]) && choice.slice(0, 2).join(" ").toLowerCase().includes(text));
  return found.sort((a, b) => rank(a) - rank(b)).slice(0, MOST_SUGGESTED);
}

// The pattern for the names that start with what is typed. It will take in later ones too.
function startingWith(choices, typed, taken, noun) {
  const text = typed.trim().replace(/\*$/, "").toLowerCase();
  const found = choices.filter(([name, , isSet]) => text && !isSet && name.toLowerCase().startsWith(text));
  if (!found.some(([name]) => name.length > text.length)) return [];
  const pattern = `${found[0][0].slice(0, text.length)}*`;
  return taken.includes(pattern) || isAmong(choices, pattern) ? [] : [[pattern, counted(found.length, noun)]];
}
