// Drawing parts of a page afresh, as the server has them now.

export async function redraw(...ids) {
  const response = await fetch(location.pathname).catch(() => null);
  const page = new DOMParser().parseFromString((await response?.text()) ?? "", "text/html");
  for (const id of ids) {
    const [old, fresh] = [document.getElementById(id), page.getElementById(id)];
    if (!fresh) throw new Error("This page may be out of date. Reload it.");
    const opened = [...old.querySelectorAll("details[open]")].map((each) => each.dataset.group);
    for (const each of fresh.querySelectorAll("details")) each.open ||= opened.includes(each.dataset.group);
    const focused = old.contains(document.activeElement) && document.activeElement.id;
    old.replaceWith(fresh);
    if (focused) document.getElementById(focused)?.focus();
  }
}
