// Gathers files over several drops, previews them, and keeps them when the server finds a fault.

import { addCorrections, correct, forget } from "./corrections.js";
import { answerFields, forgetAnswers, showQuestions } from "./questions.js";
import { watched } from "./work.js";

const form = document.getElementById("upload");
const input = document.getElementById("files");
const zone = document.getElementById("drop-zone");
const button = document.getElementById("save");
const preview = document.getElementById("preview");
const reading = document.getElementById("reading");
const chosen = new Map();
const UNSENT =
  "The files could not be sent. If you have changed one since choosing it, choose it again; " +
  "zip a folder first. Otherwise check your connection.";
let previewing;

function add(files) {
  for (const file of files) chosen.set(file.name, file);
  input.value = "";
  list();
}

function list() {
  const items = [...chosen.keys()].map((name) => {
    const item = document.createElement("li");
    const remove = document.createElement("button");
    Object.assign(remove, { type: "button", className: "button small", textContent: "Remove" });
    remove.setAttribute("aria-label", `Remove ${name}`);
    remove.addEventListener("click", () => {
      chosen.delete(name);
      forget(name);
      list();
      input.focus();
    });
    item.append(name, remove);
    return item;
  });
  document.getElementById("chosen").replaceChildren(...items);
  forgetAnswers();
  showPreview();
}

function showFaults(messages) {
  const box = document.getElementById("faults");
  const items = messages.map((textContent) =>
    Object.assign(document.createElement("li"), { textContent }),
  );
  box.querySelector("ul").replaceChildren(...items);
  box.hidden = false;
  box.focus();
}

function post(url, signal) {
  const body = new FormData(form);
  body.delete("files");
  for (const file of chosen.values()) body.append("files", file);
  addCorrections(body, answerFields());
  return watched(fetch(url, { method: "POST", body, signal }));
}

async function faultsIn(response) {
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const faults = [...page.querySelectorAll("#faults li, #error-message")].map((it) => it.textContent);
  return faults.length ? faults : [`The server answered ${response.status}. Reload, and try again.`];
}

function draw(html) {
  Idiomorph.morph(preview, html, { morphStyle: "innerHTML" });
  showQuestions(JSON.parse(preview.querySelector("[data-questions]")?.dataset.questions ?? "[]"));
}

async function showPreview() {
  previewing?.abort();
  const { signal } = (previewing = new AbortController());
  reading.hidden = !chosen.size;
  if (!chosen.size) return preview.replaceChildren();
  try {
    const response = await post(form.dataset.preview, signal);
    if (response.ok && !response.redirected) draw(await response.text());
    else showFaults(await faultsIn(response));
  } catch {
    if (signal.aborted) return;
    showFaults([UNSENT]);
  }
  reading.hidden = true;
}

async function save() {
  previewing?.abort();
  reading.hidden = true;
  const response = await post(form.action);
  if (response.redirected) location.assign(response.url);
  else showFaults(await faultsIn(response));
}

form.addEventListener("change", ({ target }) => {
  if (preview.contains(target)) {
    forgetAnswers(target.closest("[data-sheet]").dataset.sheet);
    correct(target);
  }
  if (target !== input && target.name !== "name") showPreview();
});

input.addEventListener("change", () => add(input.files));
// They may have been chosen while this script was loading.
if (input.files.length) add(input.files);

// The whole page takes drops; the browser would otherwise leave it to show the file.
document.addEventListener("dragover", (event) => {
  event.preventDefault();
  zone.classList.add("over");
});
document.addEventListener("dragleave", () => zone.classList.remove("over"));
document.addEventListener("drop", (event) => {
  event.preventDefault();
  zone.classList.remove("over");
  add(event.dataTransfer.files);
});

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const label = button.textContent;
  Object.assign(button, { disabled: true, textContent: "Saving…" });
  await save().catch(() => showFaults([UNSENT]));
  Object.assign(button, { disabled: false, textContent: label });
});
