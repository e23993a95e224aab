// Building a rule with pickers, while the server reads it back. It needs the `builder` macro.

import { element } from "../grid/elements.js";
import { showRefusal } from "./changes.js";
import { listPicker } from "./name_pickers.js";
import { VALUE_PICKERS } from "./rule_pickers.js";

const SIZE = /^(>=?|≥) ?([\d,]+)( students)?$/;
const BLANK = { rule: "", exams: "", students: "", staff: "", value: "", weight: "", note: "" };
const STUDENTS = { label: "Students or groups", hint: "Choose none for everyone.", noun: "student" };
const STAFF = { label: "Staff", hint: "Only their exams. To spread one person's exams, choose the kind “On different days” or “A gap between exams”.", noun: "name" };
const PAUSE_MS = 150;

const part = (name) => document.getElementById(`rule-${name}`);
const form = document.getElementById("builder");
const split = (cell) => cell.split(";").map((item) => item.trim()).filter(Boolean);
const withoutSizes = (cell) => split(cell).filter((item) => !SIZE.test(item));

let choices, exams, students, staff, value, current, timer;
let version = 0; // of the form, so that a late answer about an earlier one is dropped

// `save` takes the cells, and says whether they were saved.
export async function openBuilder(title, given, save) {
  const opener = document.activeElement;
  choices = await ask("choices").catch(showRefusal);
  if (!choices) return;
  current = { id: given.id ?? "", save, opener };
  fill({ ...BLANK, ...given });
  form.hidden = false;
  const heading = form.querySelector("h2");
  heading.textContent = title;
  heading.focus({ preventScroll: true });
  form.scrollIntoView();
  changed();
}

function fill(cells) {
  const kinds = choices.kinds.filter(({ name, needsRooms }) => !needsRooms || choices.rooms.length || name === cells.rule);
  part("kind").replaceChildren(...kinds.map(({ name, title }) => new Option(title, name, false, name === cells.rule)));
  setWeight(cells.weight);
  part("note").value = cells.note;
  const hasStaff = choices.staff.length > 0 || Boolean(cells.staff);
  staff = mount("staff", hasStaff && listPicker("pick-staff", STAFF, choices.staff, split(cells.staff)));
  if (choices.students) {
    students = mount("students", listPicker("pick-students", STUDENTS, choices.students, split(cells.students)));
    part("size").value = sizeIn(cells);
  }
  part("narrowing").hidden = !(choices.students || hasStaff);
  part("narrowing").open = Boolean(cells.students || cells.staff || part("size")?.value);
  drawKind(withoutSizes(cells.exams), withoutSizes(cells.value));
}

function setWeight(weight) {
  const select = part("weight");
  select.querySelector("[data-own]")?.remove();
  if (![...select.options].some((option) => option.value === weight)) {
    select.append(element("option", { value: weight, "data-own": "" }, `Wish, weight ${weight}`));
  }
  select.value = weight;
}

function sizeIn(cells) {
  const found = split(`${cells.exams};${cells.value}`).map((item) => SIZE.exec(item)).filter(Boolean);
  const sizes = found.map(([, sign, digits]) => digits.replaceAll(",", "") - (sign === ">" ? 0 : 1));
  return sizes.length ? Math.max(...sizes) : "";
}

const chosenKind = () => choices.kinds.find(({ name }) => name === part("kind").value);

function examsHint({ leastExams, isOrdered }) {
  if (leastExams) return `Choose ${leastExams} or more${isOrdered ? ", the earliest first" : ""}.`;
  return choices.students ? "Exams, departments, or all the codes that start alike. Choose none for all exams." : "Choose one or more of yours.";
}

function drawKind(examItems, valueItems) {
  const { field } = chosenKind();
  const hint = examsHint(chosenKind());
  exams = mount("exams", listPicker("pick-exams", { label: "Exams", hint, noun: "exam" }, choices.exams, examItems));
  value = mount("value", field && { picker: field.picker, ...VALUE_PICKERS[field.picker](field, choices, valueItems) });
}

function mount(name, picker) {
  part(name).replaceChildren(...(picker ? [picker.node] : []));
  return picker || null;
}

function cells() {
  const size = part("size")?.value;
  const people = staff?.items().join(";") ?? "";
  // A contact's "all" is all of their own.
  const named = exams.items().length || choices.students || !people ? exams.items() : ["all"];
  return {
    rule: part("kind").value,
    exams: [...named, ...(size ? [`>${size}`] : [])].join(";"),
    students: students?.items().join(";") ?? "",
    staff: people,
    value: value?.items().join(";") ?? "",
    weight: part("weight").value,
    note: part("note").value,
  };
}

// The server's own messages speak of a file's cells, so the usual gaps are named here.
function missingStep() {
  const { field, leastExams } = chosenKind();
  const { students: whose, staff: people, exams: which } = cells();
  if (!(which || whose || people) && (leastExams || !choices.students)) return "Choose the exams.";
  if (field && !field.hint && !value.items().length) return `Choose the ${field.picker}.`;
  return exams.mayBeSeveral() || leastExams < 2 ? "" : "Choose another exam.";
}

async function ask(path, fields) {
  const headers = { "X-CSRFToken": document.getElementById("outcome").dataset.csrf };
  const request = fields && { method: "POST", headers, body: new URLSearchParams(fields) };
  const answer = await fetch(`${form.dataset.rules}/${path}`, request).then((response) => response.json()).catch(() => null);
  if (!answer) throw new Error("The server does not answer, or you are signed out. Reload the page.");
  return answer;
}

// Shows the answer in the part of the same name, and says whether the rule makes sense.
async function show(path) {
  const asked = version;
  const missing = missingStep();
  const answer = missing ? { fault: missing } : await ask(path, { id: current.id, ...cells() }).catch((error) => ({ fault: error.message }));
  if (asked !== version) return false;
  const { fault, sentence, lines = [] } = answer;
  const texts = fault ? [fault[0].toUpperCase() + fault.slice(1)] : lines;
  part(path).classList.toggle("warning", Boolean(fault));
  part(path).replaceChildren(...(sentence ? [element("strong", {}, sentence)] : []), ...texts.map((text) => element("p", {}, text)));
  return !fault;
}

function changed() {
  version += 1;
  part("effect").replaceChildren();
  clearTimeout(timer);
  timer = setTimeout(() => show("reading"), PAUSE_MS);
}

function close() {
  form.hidden = true;
  (current.opener.isConnected ? current.opener : part("count"))?.focus();
}

async function submit(event) {
  event.preventDefault();
  part("save").disabled = true;
  const isSaved = (await show("reading")) && (await current.save(cells()));
  part("save").disabled = false;
  if (isSaved) close();
  else part("save").focus();
}

if (form) {
  part("kind").addEventListener("input", () => {
    const isSamePicker = value && value.picker === chosenKind().field?.picker;
    drawKind(exams.items(), isSamePicker ? value.items().filter((item) => item !== "none") : []);
  });
  form.addEventListener("input", changed);
  form.addEventListener("submit", submit);
  part("try")?.addEventListener("click", () => form.reportValidity() && show("effect"));
  part("cancel").addEventListener("click", close);
}
