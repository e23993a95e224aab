// Students: the selected one's exams, and adding one who is late.

import { button, counted, element } from "../grid/elements.js";
import { call, isEditable, send, showRefusal } from "./changes.js";
import { byId, listed, onSubmit } from "./controls.js";
import { openTable, sheet } from "./table_page.js";

const MOST_SUGGESTED = 20;
let exams = new Map();
let shown;

const selected = () => sheet.selection().rows[0]?.student;

async function showExams() {
  const student = selected();
  const taken = student ? (await call(`/tables/enrolments?${new URLSearchParams({ student })}`)).answer : [];
  if (student !== selected()) return;
  shown = student;
  byId("student-name").textContent = student ? `${student} takes ${counted(taken.length, "exam")}` : "No student is selected";
  byId("taken").replaceChildren(...taken.map(enrolmentLine));
  if (isEditable) byId("enrol").hidden = !student;
}

function enrolmentLine({ student, exam }) {
  const { title, "no exam": hasNone } = exams.get(exam) ?? {};
  const remove = async () => {
    await send({ table: "enrolments", remove: [{ student, exam }] });
    byId("student-name").focus();
  };
  return element("li", {}, [
    element("span", {}, exam, element("small", {}, hasNone ? "This course has no exam" : title)),
    isEditable && button("Remove", remove, { "aria-label": `Remove ${exam}` }),
  ]);
}

// The enrolments go first, as that is where the server queries a name that is nearly a known one.
async function addLateStudent({ student, exams: codes, group, extra }) {
  const cells = { student, ...(group && { group }), ...(extra && { "extra time": extra }) };
  const add = codesIn(codes).map((exam) => ({ student, exam }));
  const change = add.length
    ? { table: "enrolments", add, also: [{ table: "students", update: [cells] }] }
    : { table: "students", add: [cells] };
  return (await send(change)) && student;
}

const codesIn = (text) => listed(text).flatMap((item) => (exams.has(item) ? [item] : listed(item.replaceAll(",", ";"))));

// Completes the last code of the list.
function suggest({ target }) {
  const [, before, typed] = target.value.match(/^(.*[;,]\s*)?(.*)$/);
  const found = [...exams.values()].filter(({ exam, title }) => `${exam} ${title}`.toLowerCase().includes(typed.toLowerCase()));
  const option = ({ exam, title }) => element("option", { value: (before ?? "") + exam }, title);
  target.list.replaceChildren(...found.slice(0, MOST_SUGGESTED).map(option));
}

function draw(rows) {
  exams = new Map(rows.map((row) => [row.exam, row]));
  return showExams();
}

let pause;
function followSelection() {
  clearTimeout(pause);
  pause = setTimeout(() => selected() !== shown && showExams().catch(showRefusal), 80);
}

for (const event of ["rangeAdded", "rangeChanged", "dataSorted"]) sheet.grid.on(event, followSelection);
for (const id of ["exam", "exams"]) byId(id)?.addEventListener("input", suggest);
onSubmit(byId("enrol"), async ({ exam: codes }, form) => {
  const add = codesIn(codes).map((exam) => ({ student: shown, exam }));
  if (await send({ table: "enrolments", add })) form.reset();
});
openTable({ tables: ["exams"], draw, add: addLateStudent });
