// Newer files: what they would do is shown first, and applied only on top of the revision that was shown.

import { button, element, number } from "../grid/elements.js";
import { answerFields, forgetAnswers, showQuestions, withoutOptions } from "../questions.js";
import { watched } from "../work.js";
import { call, showOutcome, showRefusal } from "./changes.js";
import { byId, listed, onSubmit } from "./controls.js";

const form = byId("newer-files");
const input = byId("files");
const chosen = new Map();
const answers = new Map(); // for each near miss, the name that it stands for; null until that is said
let previewed; // the outcome on show
let latestPreview = 0;

function request(more) {
  const body = new FormData();
  for (const file of chosen.values()) body.append("files", file);
  for (const [name, value] of new FormData(form)) {
    if (name === "files" || /^(miss|question)-/.test(name) || !value) continue;
    for (const item of ["columns", "tables"].includes(name) ? listed(value) : [value]) body.append(name, item);
  }
  for (const [name, known] of answers) if (known) body.append("answers", `${name}=${known}`);
  for (const [name, value] of [...answerFields(), ...Object.entries(more)]) body.append(name, value);
  return watched(call("/files", body)).then(({ answer }) => answer);
}

function filesChanged() {
  const line = (name) => {
    const remove = () => {
      chosen.delete(name);
      filesChanged();
      input.focus();
    };
    return element("li", {}, name, button("Remove", remove, { "aria-label": `Remove ${name}` }));
  };
  byId("chosen").replaceChildren(...[...chosen.keys()].map(line));
  answers.clear();
  forgetAnswers();
  byId("questions").replaceChildren();
  return preview();
}

function takeFiles() {
  for (const file of input.files) chosen.set(file.name, file);
  input.value = "";
  byId("outcome").replaceChildren();
  filesChanged();
}

async function preview() {
  const turn = ++latestPreview;
  byId("apply").disabled = true;
  byId("reading").hidden = !chosen.size;
  const outcome = chosen.size ? await request({ preview: true }).catch((error) => error) : null;
  if (turn !== latestPreview) return;
  byId("reading").hidden = true;
  showQuestions(outcome?.questions ?? []);
  byId("review").hidden = !outcome || Boolean(outcome.questions);
  if (byId("review").hidden) return;
  const hasFailed = outcome instanceof Error;
  byId("apply").hidden = hasFailed || !outcome.tables.length;
  byId("apply").disabled = hasFailed;
  if (hasFailed) byId("differences").replaceChildren(notice("bad", "The files cannot be used", outcome.message.split("\n")));
  else draw(outcome);
}

function draw(outcome) {
  previewed = outcome;
  const { tables, near_misses: misses, warnings, effect, kept } = outcome;
  // A question that has been answered is not asked again, but stays so that its answer can be changed.
  byId("questions").append(...misses.filter(({ name }) => !answers.has(name)).map(question));
  const remarks = warnings.filter((text) => !misses.some((miss) => miss.question === text));
  const parts = [
    !tables.length && element("p", {}, "They would change nothing."),
    ...tables.map(tableCounts),
    kept.length && notice("", "Edits made by hand are kept. Otherwise the files would have:", kept),
    remarks.length && notice("warning", "Worth checking", remarks),
    effect.length && notice("warning", "What it would do to the draft", effect),
  ];
  byId("differences").replaceChildren(...parts.filter(Boolean));
}

function question({ noun, name, known, question: text }) {
  answers.set(name, null);
  const choice = (value, label) => {
    const attributes = { type: "radio", name: `miss-${name}`, change: () => answers.set(name, value) };
    return element("label", {}, element("input", attributes), label);
  };
  const choices = element("div", { class: "pills" }, choice(known, `Yes, it is ${known}`), choice(name, `No, it is a new ${noun}`));
  return element("fieldset", {}, element("legend", {}, text), choices);
}

const bullets = (texts) => element("ul", {}, texts.map((text) => element("li", {}, withoutOptions(text))));
const notice = (kind, heading, texts) => element("div", { class: `notice ${kind}` }, element("strong", {}, heading), bullets(texts));
const capitalised = (text) => text[0].toUpperCase() + text.slice(1);

function tableCounts({ table, added, changed, removed, examples }) {
  const name = table === "together" ? "Cross-listings" : capitalised(table);
  const more = added + changed + removed - examples.length;
  return element("div", {}, [
    element("h3", {}, `${name}: ${number(added)} added, ${number(changed)} changed, ${number(removed)} removed`),
    bullets(examples.map((text) => `${capitalised(text)}.`)),
    more > 0 && element("small", {}, `And ${number(more)} more.`),
  ]);
}

async function apply() {
  if (previewed.near_misses.length) throw new Error(`Answer this first: ${previewed.near_misses[0].question}`);
  byId("apply").disabled = true;
  try {
    showOutcome(await request({ base: previewed.revision }));
    chosen.clear();
    await filesChanged();
    input.focus();
  } catch (error) {
    showRefusal(error);
    await preview(); // a colleague may have changed the season meanwhile
  }
}

form.addEventListener("change", ({ target }) => (target === input ? takeFiles() : preview()));
onSubmit(form, apply);
// They may have been chosen while this script was loading.
if (input.files.length) takeFiles();
