// Keeps an element current: data-live gives the seconds between updates, or is empty at the end.

const region = document.querySelector("[data-live]");
const offline = document.getElementById("offline");

// Reloading the answer to a form would send it again, and make a second secret.
const secret = document.getElementById("secret");
if (secret) history.replaceState(null, "", secret.dataset.page);

document.querySelector("[data-print]")?.addEventListener("click", () => print());

const keepLocalState = {
  // A chart's contents are drawn here, not sent by the server.
  beforeNodeMorphed(node, fresh) {
    if (!node.dataset?.curves) return true;
    for (const { name, value } of fresh.attributes) node.setAttribute(name, value);
    return false;
  },
  beforeAttributeUpdated: (name) => name !== "open",
};

async function refresh() {
  const response = await fetch(location.href, {
    signal: AbortSignal.timeout(10_000),
  });
  // Signed out, or deleted: the page itself says so.
  if (response.redirected || response.status === 404) return location.reload();
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const fresh = page.getElementById(region.id);
  if (!fresh) throw new Error(`The server answered ${response.status}`);
  Idiomorph.morph(region, fresh, { callbacks: keepLocalState, ignoreActiveValue: true });
  document.dispatchEvent(new Event("refreshed"));
}

while (region?.dataset.live) {
  await new Promise((wake) => setTimeout(wake, region.dataset.live * 1000));
  if (document.hidden) continue;
  offline.hidden = await refresh().then(() => true, () => false);
}
