// The picked exam: what each move would do, chains of moves, its rooms and its pin.

import { button, counted, element, number, signed, someOf, verdict } from "./elements.js";

const picked = document.getElementById("picked");

export function closePanel() {
  picked.hidden = true;
  document.getElementById("resting").hidden = false;
}

// `actions` has letGo and findChains, and where edits are allowed, move and togglePin.
export function drawPanel({ grid, titles, exam, effects, isPinned }, actions) {
  const mates = grid.exams.filter((each) => each.leader === exam.leader && each !== exam);
  const rooms = Object.entries(exam.rooms).map(([room, count]) => `${room || "No seat"} (${count})`);
  const facts = [exam.title, exam.department, counted(exam.students, "student"), exam.minutes && `${exam.minutes} min`, ...rooms];
  const move = !isPinned && actions.move;
  const here = effects[exam.period - 1];
  const others = effects.filter((effect) => effect !== here).sort(bestFirst);
  const chainsTo = (period) => chains(grid, actions.findChains(period), move);

  const row = (effect) =>
    element(
      "li",
      { "data-period": effect.period, "data-outcome": effect.is_clean ? "clean" : "bad" },
      element(
        "details",
        {},
        element("summary", {}, element("strong", {}, effect.label), element("span", { class: "verdict" }, verdict(effect))),
        element("ul", {}, [...troubles(effect), ...consequences(effect, grid, titles)].map((text) => element("li", {}, text))),
        !effect.is_clean && button("Find a way", (event) => event.target.replaceWith(chainsTo(effect.period))),
      ),
      move && button("Move", () => move([{ exam: exam.exam, period: effect.period }]), { "aria-label": `Move to ${effect.label}` }),
    );

  const content = [
    element(
      "div",
      { class: "row apart" },
      element("h2", { class: "lead" }, exam.exam),
      element(
        "div",
        { class: "row" },
        actions.togglePin && button(isPinned ? "Unpin" : "Pin", actions.togglePin, { id: "pin" }),
        button("Close", actions.letGo),
      ),
    ),
    element(
      "p",
      {},
      here.label,
      element("small", {}, facts.filter(Boolean).join(" · ")),
      mates.length > 0 && element("small", {}, `It moves together with ${someOf(mates.map((each) => each.exam))}.`),
      isPinned && element("small", {}, "It is pinned: no search or chain moves it."),
    ),
    troubles(here).length > 0 &&
      element("div", { class: `notice ${here.is_clean ? "warning" : "bad"}` }, troubles(here).map((text) => element("p", {}, text))),
    move && grid.rooms.length > 0 && roomChoice(grid, exam, move),
    others.length > 0 && !others.some((effect) => effect.is_clean) &&
      element("div", { class: "stack" }, element("h3", {}, "No single move is clean"), chainsTo(null)),
    others.length > 0 && element("h3", {}, "Moves, best first"),
    element("ul", { class: "options" }, others.map(row)),
  ];
  picked.replaceChildren(...content.filter(Boolean));
  picked.hidden = false;
  document.getElementById("resting").hidden = true;
}

// Equal moves stay in order of time.
const bestFirst = (a, b) => b.is_clean - a.is_clean || a.violations_change - b.violations_change || a.cost_change - b.cost_change;

function troubles(effect) {
  return [
    ...effect.clashes.map((clash) => `Clash with ${clash.exam}: ${someOf(clash.students)}`),
    ...effect.broken.map((rule) => `${rule.is_hard ? "Breaks" : "Wish not met"}: ${rule.title}`),
    effect.without_a_seat && `${counted(effect.without_a_seat, "student")} without a seat`,
  ].filter(Boolean);
}

function consequences(effect, grid, titles) {
  const changes = (now, after, heading) =>
    Object.entries(after)
      .filter(([key, amount]) => amount !== (now[key] ?? 0))
      .map(([key, amount]) => `${heading} ${titles[key].toLowerCase()}: ${signed(amount - (now[key] ?? 0))}`);
  return [
    ...changes(grid.hardships, effect.hardships, "Students with"),
    ...changes(grid.soft, effect.soft, "Cost of"),
    effect.rooms && `In ${effect.rooms}`,
    effect.reseated.length > 0 && `Other rooms for ${someOf(effect.reseated)}`,
  ].filter(Boolean);
}

function chains(grid, finding, move) {
  const place = element("div", { class: "stack chains", role: "status" }, "Looking for short chains of moves…");
  const offer = (chain) =>
    element(
      "div",
      { class: "notice" },
      element("ol", {}, chain.moves.map((each) => element("li", {}, `${each.exam} to ${grid.periods[each.period - 1].label}`))),
      element("div", { class: "row apart" }, `Cost ${signed(chain.cost_change)}`, move && button("Make these moves", () => move(chain.moves))),
    );
  finding.then(
    (found) => place.replaceChildren(...(found.length ? found.map(offer) : ["No short chain was found. Move it, pin it, save, and mend the rest."])),
    (error) => place.replaceChildren(error.message),
  );
  return place;
}

function roomChoice(grid, exam, move) {
  const others = grid.exams.filter((each) => each !== exam && each.period <= exam.period && exam.period < each.period + each.span);
  const boxes = grid.rooms.map(({ room }) => element("input", { type: "checkbox", value: room, checked: Object.hasOwn(exam.rooms, room) }));
  const labels = grid.rooms.map(({ room, seats, groups }, index) => {
    const taken = others.reduce((sum, each) => sum + (Object.hasOwn(each.rooms, room) ? each.rooms[room] : 0), 0);
    const kept = groups.length ? `, only for ${someOf(groups)}` : "";
    return element("label", { class: "check" }, boxes[index], `${room}: ${number(seats - taken)} free${kept}`);
  });
  const chosen = () => boxes.filter((box) => box.checked).map((box) => box.value);
  return element(
    "details",
    {},
    element("summary", {}, "Choose its rooms"),
    element("div", { class: "choices" }, labels),
    button("Seat it there", () => move([{ exam: exam.exam, period: exam.period, rooms: chosen() }])),
  );
}
