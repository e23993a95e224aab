// Building elements. Strings become text, never markup.

export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") made.addEventListener(name, value);
    else if (value !== false) made.setAttribute(name, value);
  }
  made.append(...children.flat().filter(Boolean));
  return made;
}

export const button = (label, click, attributes = {}) =>
  element("button", { type: "button", class: "button small", click, ...attributes }, label);

export const number = (value) => value.toLocaleString("en");
export const signed = (value) => (value > 0 ? "+" : value < 0 ? "−" : "±") + number(Math.abs(value));
export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

export function someOf(names, most = 30) {
  const more = names.length > most ? ` and ${number(names.length - most)} more` : "";
  return names.slice(0, most).join(", ") + more;
}

// A move's effect in a few words.
export function verdict(effect) {
  const clashing = new Set(effect.clashes.flatMap((clash) => clash.students)).size;
  const faults = [
    clashing && `${number(clashing)} would clash`,
    effect.without_a_seat && `${number(effect.without_a_seat)} unseated`,
    effect.broken.some((rule) => rule.is_hard) && "Breaks a rule",
  ].filter(Boolean);
  return `${faults[0] ?? (effect.broken.length ? "Misses a wish" : "Clean")} · cost ${signed(effect.cost_change)}`;
}
