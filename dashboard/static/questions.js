// Questions about files that could mean two things. One that is answered stays, so that its answer can be changed.

import { counted, element } from "./grid/elements.js";

const region = document.getElementById("file-questions");
let asked = []; // each with its card, and the answer that is chosen
let serial = 0;

// `open` are those that the server asks, given the answers so far.
export function showQuestions(open) {
  const kept = asked.filter(({ text, chosen }) => chosen || open.some((question) => question.text === text));
  const fresh = open.filter(({ text }) => !kept.some((question) => question.text === text));
  for (const question of asked) if (!kept.includes(question)) question.card.remove();
  asked = [...kept, ...fresh];
  region.append(...fresh.map((question) => (question.card = card(question))));
}

// All of them, or those that choose the columns of one sheet.
export function forgetAnswers(sheet) {
  const isAbout = ({ chosen }) => chosen?.fields.columns.some((choice) => sheet.startsWith(choice.replace(/:[^:]*$/, "")));
  const ended = sheet ? asked.filter(isAbout) : asked;
  for (const question of ended) question.card.remove();
  asked = asked.filter((question) => !ended.includes(question));
}

// The fields that the chosen answers add to a request, as pairs.
export const answerFields = () =>
  asked.flatMap(({ chosen }) => Object.entries(chosen?.fields ?? {}).flatMap(([name, values]) => values.map((value) => [name, value])));

export const withoutOptions = (message) => message.replaceAll(/ \(--[^)]*\)/g, "");

function card(question) {
  const name = `question-${++serial}`;
  const choice = (answer) => {
    const input = element("input", { type: "radio", name, change: () => choose(question, answer) });
    const label = element("label", {}, input, element("span", { class: "lead" }, answer.text, element("small", {}, outcome(answer))));
    return element("div", { class: "answer" }, label, answer.sample.length > 0 && sample(answer));
  };
  const legend = element("legend", {}, withoutOptions(question.text));
  return element("section", { class: "card question" }, element("fieldset", {}, legend, question.answers.map(choice)));
}

// Later questions may have come from the answer that is being changed.
function choose(question, answer) {
  if (question.chosen) for (const later of asked.splice(asked.indexOf(question) + 1)) later.card.remove();
  question.chosen = answer;
}

function outcome({ counts }) {
  const nouns = ["student", "exam", "enrolment", "room", "period"].filter((noun) => counts[`${noun}s`]);
  const parts = nouns.map((noun) => counted(counts[`${noun}s`], noun));
  return `That gives ${parts.join(", ")}.`;
}

function sample({ sample: [header, ...rows] }) {
  const line = (tag, cells) => element("tr", {}, cells.map((cell) => element(tag, {}, cell)));
  const body = rows.map((row) => line("td", row));
  return element("table", { class: "lead" }, element("thead", {}, line("th", header)), element("tbody", {}, body));
}
