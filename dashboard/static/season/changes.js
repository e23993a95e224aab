// Sending a season's changes, and saying at once what each did. It needs the `outcome_region` macro.

import { button, element } from "../grid/elements.js";

const region = document.getElementById("outcome");
const { api, csrf } = region.dataset;
const MOST_SHOWN = 5; // sentences
const undoable = []; // the entries that this page has made, the latest last
let revision = Number(region.dataset.revision);
let reloadData = async () => location.reload();
let queue = Promise.resolve();

export const isEditable = "editable" in region.dataset;

// `reload` must fetch and draw the page's data afresh, through `rowsOf`. It is called after each change.
export function onChange(reload) {
  reloadData = reload;
}

// A body that is not FormData is sent as JSON. A refusal is thrown, with its status.
export async function call(path, body) {
  const isJson = body && !(body instanceof FormData);
  const headers = { "X-CSRFToken": csrf, ...(isJson && { "Content-Type": "application/json" }) };
  const request = body && { method: "POST", headers, body: isJson ? JSON.stringify(body) : body };
  const response = await fetch(api + path, request).catch(() => null);
  const answer = await response?.json().catch(() => null);
  if (response?.ok) return { answer, headers: response.headers };
  const message = response?.status === 401 ? "You are signed out. Reload and sign in." : answer?.error;
  throw Object.assign(new Error(message ?? "The server does not answer. Try again."), { status: response?.status, questions: answer?.questions });
}

// The rows of each table. Later changes name the revision that these came from as their base.
export async function rowsOf(...tables) {
  const read = await Promise.all(tables.map((table) => call(`/tables/${table}`)));
  revision = Math.min(...read.map(({ headers }) => Number(headers.get("Season-Revision"))));
  return read.map(({ answer }) => answer);
}

// Such as { table: "rooms", update: [{ room: "Hall", seats: 90 }] }. Gives the outcome, or null if refused.
export const send = (change) =>
  inTurn(async () => {
    const { answer } = await call("/changes", { base: revision, ...change });
    if (answer.entry) undoable.push(answer.entry);
    return answer;
  });

export const undo = () =>
  inTurn(async () => {
    if (!undoable.length) throw new Error("You have changed nothing here yet. The History page can undo earlier changes.");
    return (await call(`/history/${undoable.pop()}/undo`, {})).answer;
  });

// One at a time, so that each change knows of the one before it.
function inTurn(task) {
  queue = queue.then(async () => {
    const outcome = await task().catch(showRefusal);
    if (outcome) showOutcome(outcome);
    await reloadData(outcome).catch(showRefusal);
    return outcome;
  });
  return queue;
}

export function showOutcome({ summary, warnings, effect, needs_mending: needsMending }) {
  const sentences = [...effect, ...warnings];
  if (needsMending && !effect.length) sentences.push("The draft still needs mending.");
  const offers = element("div", { class: "row" }, undoable.length ? [button("Undo", undo)] : []);
  if (needsMending) offers.append(document.getElementById("mending").content.cloneNode(true));
  show(sentences.length ? "warning" : "", [`You ${summary}.`, ...sentences], offers);
}

export function showRefusal(error) {
  show("bad", error.message.split("\n"));
  return null;
}

function show(kind, sentences, offers = "") {
  const [first, rest] = [sentences.slice(0, MOST_SHOWN), sentences.slice(MOST_SHOWN)].map((some) => some.map((each) => element("p", {}, each)));
  const more = rest.length > 0 && element("details", {}, element("summary", {}, `${rest.length} more`), rest);
  const text = element("div", { class: "lead" }, first, more);
  region.replaceChildren(element("div", { class: `notice row apart ${kind}` }, [text, offers]));
}
