// The calendar's state: a list of unsaved steps, each some moves or a pin. The server does the sums.

import { chipOf, drawCalendar, drawCounts, markChips, markPeriods } from "./calendar.js";
import { departmentsOf } from "./departments.js";
import { button, counted, element, signed, someOf } from "./elements.js";
import { filtered, setUpFilters } from "./filters.js";
import { closePanel, drawPanel } from "./panel.js";
import { setUpViews } from "./views.js";

const byId = (id) => document.getElementById(id);
const editor = byId("editor");
const { api, csrf, base, student: studentPage } = editor.dataset;
const isEditable = "editable" in editor.dataset;
const { grid: saved, titles, hardships } = JSON.parse(byId("content").textContent);
const departments = departmentsOf(saved.exams);
const SEARCH_PAUSE_MS = 150;

let grid = saved;
let steps = [];
let picked = null;
let found = null;
let isLeaving = false;
let queue = Promise.resolve();

const movesOf = (some) => some.flatMap((step) => step.moves ?? []);
const pins = () => new Set(steps.findLast((step) => step.pins)?.pins ?? saved.pins);
const examCalled = (name) => grid.exams.find((exam) => exam.exam === name);
const matesOf = (name) => grid.exams.filter((exam) => exam.leader === examCalled(name).leader);
const isPinned = (name) => matesOf(name).some((exam) => pins().has(exam.exam));
const say = (text) => (byId("said").textContent = text);

async function call(path, body) {
  const headers = { "Content-Type": "application/json", "X-CSRFToken": csrf };
  const request = body && { method: "POST", headers, body: JSON.stringify({ moves: movesOf(steps), ...body }) };
  const response = await fetch(api + path, request).catch(() => null);
  const answer = await response?.json().catch(() => null);
  if (response?.ok) return answer;
  const lost = response?.status === 401 ? "You are signed out. Reload and sign in." : answer?.error;
  const message = `${lost ?? "The server does not answer. Try again."} Your unsaved changes are kept.`;
  throw Object.assign(new Error(message), { status: response?.status });
}

// One at a time, so that no answer is drawn over a later one.
const inTurn = (task) => (...values) => {
  queue = queue.then(() => (byId("failure").hidden = true)).then(() => task(...values)).catch(fail);
};

function fail(error, ...offers) {
  byId("failure").replaceChildren(element("p", {}, error.message), element("div", { class: "row" }, offers));
  byId("failure").hidden = false;
}

function mark() {
  const moved = new Set(grid.exams.filter((exam, n) => exam.period !== saved.exams[n]?.period).map((exam) => exam.exam));
  const shown = filtered(grid, departments, pins(), found);
  markChips({ picked, pins: pins(), moved, shown });
  for (const each of byId("save")?.querySelectorAll("button") ?? []) each.disabled = !steps.length;
}

async function pick(name) {
  const effects = name === null ? [] : await call("/preview", { exam: name });
  const exam = examCalled((picked = name));
  mark();
  markPeriods(effects, exam?.period);
  if (!exam) return closePanel();
  const findChains = (period) => call("/chains", { exam: name, period, pins: [...pins()] });
  const edits = isEditable && { move: inTurn(move), togglePin: inTurn(togglePin) };
  drawPanel({ grid, titles, exam, effects, isPinned: isPinned(name) }, { letGo: inTurn(letGo), findChains, ...edits });
}

async function letGo() {
  const name = picked;
  await pick(null);
  if (name === null) return;
  (chipOf(name).hidden ? byId("panel") : chipOf(name)).focus({ preventScroll: true }); // a filter may hide it
}

async function setSteps(next) {
  grid = await call("/grid", { moves: movesOf(next) });
  steps = next;
  sessionStorage.setItem(api, JSON.stringify(steps));
  drawCalendar(grid, departments, isEditable);
  drawCounts(grid, saved, titles, hardships);
  await search();
  await pick(picked);
}

async function move(moves) {
  const [{ exam, period, rooms }] = moves;
  if (isPinned(exam)) return say(`${exam} is pinned. Unpin it to move it.`);
  if (!rooms && period === examCalled(exam).period) return;
  const before = grid;
  await setSteps([...steps, { moves }]);
  const others = moves.length > 1 ? `, with ${counted(moves.length - 1, "other move")}` : "";
  const changes = `Cost ${signed(grid.cost - before.cost)}; ${counted(grid.violations, "hard violation")}`;
  say(`${exam} is now in ${grid.periods[period - 1].label}${others}. ${changes}. Not saved yet.`);
  chipOf(exam).focus();
}

async function togglePin() {
  const mates = matesOf(picked).map((exam) => exam.exam);
  const next = isPinned(picked) ? [...pins()].filter((name) => !mates.includes(name)) : [...pins(), ...mates];
  await setSteps([...steps, { pins: next }]);
  say(`${picked} is ${isPinned(picked) ? "pinned" : "free"}. Not saved yet.`);
  byId("pin").focus();
}

async function undo() {
  if (!steps.length) return;
  await setSteps(steps.slice(0, -1));
  say(`Undone. ${counted(steps.length, "change")} not saved.`);
  if (picked !== null) chipOf(picked).focus();
}

async function search() {
  const q = byId("find").value.trim();
  const answer = q && (await call("/search", { q }));
  found = answer ? new Set(answer.exams) : null;
  const link = (name) => [" ", element("a", { href: `${studentPage}?${new URLSearchParams({ name })}` }, name)];
  const students = answer?.students?.length ? [" Students' own timetables:", ...answer.students.flatMap(link)] : [];
  byId("found").replaceChildren(...(answer ? [`${counted(found.size, "exam")} found.`, ...students] : []));
  mark();
}

// A season's draft keeps its address; an edit of any other version has a new one.
function leaveFor(edited, carried) {
  const version = base ? api.match(/\d+$/)[0] : edited;
  sessionStorage.removeItem(api);
  sessionStorage.setItem(api.replace(/\d+$/, version), JSON.stringify(carried));
  isLeaving = true;
  location.assign(`../${version}/grid`);
}

async function save(branch) {
  if (isLeaving) return;
  try {
    leaveFor((await call("/edit", { pins: [...pins()], note: byId("note").value, branch, base })).id, []);
  } catch (error) {
    if (error.status !== 409) throw error;
    fail(error, button("Try my changes on theirs", inTurn(rebase)), ...(base ? [] : [button("Save as a branch", () => inTurn(save)(true))]));
  }
}

// What they did stands. Steps that would undo some of it are left out, and named.
async function rebase() {
  const at = async (id, path = "") => (await fetch(api.replace(/\d+$/, id) + path)).json();
  let version = await call("");
  while (version.successor) version = await at(version.successor);
  const theirs = await at(version.id, "/grid");
  const isRenumbered = ({ period }) => theirs.periods[period - 1]?.label !== saved.periods[period - 1].label;
  const isNewPin = (name) => !saved.pins.includes(name);
  const differs = (name, key) => {
    const [before, after] = [saved, theirs].map(({ exams }) => exams.find((exam) => exam.exam === name)?.[key]);
    return JSON.stringify(before) !== JSON.stringify(after);
  };
  const isTheirs = ({ exam, period, rooms }) =>
    isRenumbered({ period }) || differs(exam, "period") || (rooms && differs(exam, "rooms")) || (theirs.pins.includes(exam) && isNewPin(exam));
  const moving = steps.filter((step) => step.moves);
  const lost = movesOf(moving.filter((step) => step.moves.some(isTheirs))).map((each) => each.exam);
  const added = [...pins()].filter(isNewPin);
  const leftOut = new Set([...lost, ...added.filter((name) => differs(name, "period"))]);
  const kept = theirs.pins.filter((name) => pins().has(name) || isNewPin(name));
  const pinning = { pins: [...kept, ...added.filter((name) => !leftOut.has(name))], leftOut: [...leftOut] };
  leaveFor(version.id, [...moving.filter((step) => !step.moves.some(isTheirs)), pinning]);
}

editor.addEventListener("click", ({ target, detail }) => {
  const name = target.dataset.exam ?? target.dataset.pick;
  if (name === undefined) return;
  inTurn(async () => {
    await pick(name);
    if (target.dataset.pick) chipOf(name).scrollIntoView({ block: "center" });
    if (detail === 0 || target.dataset.pick) byId("panel").focus(); // it was the keyboard
  })();
});

let dragged = null;
editor.addEventListener("dragstart", (event) => {
  dragged = event.target.dataset?.exam ?? null;
  if (dragged === null) return;
  event.dataTransfer.setData("text/plain", dragged);
  inTurn(pick)(dragged);
});
editor.addEventListener("dragend", () => (dragged = null));
editor.addEventListener("dragover", (event) => {
  if (dragged !== null && event.target.closest("[data-period]")) event.preventDefault();
});
editor.addEventListener("drop", (event) => {
  const period = Number(event.target.closest("[data-period]")?.dataset.period);
  if (dragged === null || !period) return;
  event.preventDefault();
  inTurn(move)([{ exam: dragged, period }]);
});

document.addEventListener("keydown", (event) => {
  if (event.target.matches("input:not([type=checkbox])")) return;
  if (event.key === "Escape") inTurn(letGo)();
  if (event.key === "z" && (event.ctrlKey || event.metaKey)) inTurn(undo)();
});

async function searchAndShow() {
  await search();
  const shown = [...byId("days").querySelectorAll(".chip:not([hidden])")];
  shown.find((chip) => found?.has(chip.dataset.exam))?.scrollIntoView({ block: "nearest" });
}

let typing;
byId("find").addEventListener("input", () => {
  clearTimeout(typing);
  // On a phone the box would scroll away from whoever is typing, so there it waits for Enter.
  const staysInView = getComputedStyle(byId("find").closest(".toolbar")).position === "sticky";
  typing = setTimeout(inTurn(staysInView ? searchAndShow : search), SEARCH_PAUSE_MS);
});
byId("find").addEventListener("keydown", ({ key }) => key === "Enter" && inTurn(searchAndShow)());
byId("undo")?.addEventListener("click", inTurn(undo));
byId("save")?.addEventListener("submit", (event) => {
  event.preventDefault();
  inTurn(save)(false);
});
addEventListener("beforeunload", (event) => steps.length && !isLeaving && event.preventDefault());
addEventListener("pageshow", (event) => event.persisted && isLeaving && location.reload());

setUpFilters(saved, departments, mark);
setUpViews(saved);
drawCalendar(grid, departments, isEditable);
drawCounts(grid, saved, titles, hardships);
mark();
if (byId("find").value) inTurn(search)();
const unsaved = JSON.parse(sessionStorage.getItem(api) ?? "[]");
if (isEditable && unsaved.length) {
  const leftOut = unsaved.at(-1).leftOut ?? [];
  const remark = leftOut.length ? ` Yours to ${someOf(leftOut)} were left out, as they would undo theirs.` : "";
  inTurn(() => setSteps(unsaved).then(() => say(`${counted(steps.length, "change")} not saved yet.${remark}`)))();
}
