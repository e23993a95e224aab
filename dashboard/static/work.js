// Shows how far the server has come with a slow upload, publishing or download.

import { counted, element } from "./grid/elements.js";

const notice = document.getElementById("work");
const API = notice.dataset.address.replace(/work$/, "");
const SECONDS_BETWEEN_LOOKS = 1;
let isWatching = false;

function words({ label, ahead, seconds, progress }) {
  const state = ahead ? `waiting for ${counted(ahead, "other")} to end` : progress;
  return `${[label, state].filter(Boolean).join(": ")} (${Math.round(seconds)} s)`;
}

// Until `isOver`, and until the server has nothing in hand.
async function watchWork(isOver = () => true) {
  if (isWatching) return;
  isWatching = true;
  let tasks;
  do {
    await new Promise((wake) => setTimeout(wake, SECONDS_BETWEEN_LOOKS * 1000));
    const answer = await fetch(notice.dataset.address).catch(() => null);
    tasks = answer?.ok ? await answer.json() : [];
    notice.replaceChildren(...tasks.map((task) => element("p", { class: "notice" }, words(task))));
  } while (tasks.length || !isOver());
  isWatching = false;
}

// Resolves as the request does, and shows its progress meanwhile.
export function watched(request) {
  let isOver = false;
  watchWork(() => isOver);
  return request.finally(() => (isOver = true));
}

function fileName(response) {
  const header = response.headers.get("Content-Disposition");
  const [, encoded] = header.match(/filename\*=UTF-8''([^;]+)/) ?? [];
  return encoded ? decodeURIComponent(encoded) : header.match(/filename="?([^";]+)/)[1];
}

// Fetched, since some browsers stop a page's requests while they wait for a link's answer.
async function download(address) {
  const response = await watched(fetch(address));
  if (response.status === 401) throw new Error("You are signed out. Reload the page, and sign in again.");
  if (!response.ok) throw new Error((await response.json()).error);
  const href = URL.createObjectURL(await response.blob());
  element("a", { href, download: fileName(response) }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href]");
  const isFile = link?.pathname.startsWith(API) && !link.pathname.endsWith("openapi.json");
  if (!isFile || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  if (link.ariaBusy) return;
  link.ariaBusy = "true";
  const failure = document.getElementById("download-failure");
  failure.hidden = true;
  download(link.href)
    .catch(({ message }) => Object.assign(failure, { textContent: `The download failed. ${message}`, hidden: false }).scrollIntoView({ block: "nearest" }))
    .finally(() => (link.ariaBusy = null));
});

document.addEventListener("submit", (event) => event.defaultPrevented || watchWork());

// Leaving the page would drop a download, so the browser asks first.
addEventListener("beforeunload", (event) => document.querySelector("a[aria-busy]") && event.preventDefault());
