// Gathers files over several drops, and keeps them in the form when the server finds a fault.

const form = document.getElementById("upload");
const input = document.getElementById("files");
const zone = document.getElementById("drop-zone");
const button = document.getElementById("read");
const chosen = new Map();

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
      list();
      input.focus();
    });
    item.append(name, remove);
    return item;
  });
  document.getElementById("chosen").replaceChildren(...items);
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

async function send() {
  const body = new FormData(form);
  body.delete("files");
  for (const file of chosen.values()) body.append("files", file);
  const response = await fetch(form.action, { method: "POST", body });
  if (response.redirected) return location.assign(response.url);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const faults = [...page.querySelectorAll("#faults li, #error-message")].map((it) => it.textContent);
  showFaults(faults.length ? faults : [`The server answered ${response.status}. Try again.`]);
}

input.addEventListener("change", () => add(input.files));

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
  Object.assign(button, { disabled: true, textContent: "Reading…" });
  await send().catch(() =>
    showFaults([
      "The files could not be sent. If you have changed one since choosing it, choose it again; " +
        "zip a folder first. Otherwise check your connection.",
    ]),
  );
  Object.assign(button, { disabled: false, textContent: label });
});
