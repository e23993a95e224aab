// Adds and removes the rows of the rules editor.

const rows = document.getElementById("rules");
const add = document.getElementById("add-rule");

add.addEventListener("click", () => {
  rows.append(document.getElementById("new-rule").content.cloneNode(true));
  rows.lastElementChild.querySelector("select").focus();
});

rows.addEventListener("click", ({ target }) => {
  if (!target.matches("[data-remove]")) return;
  const row = target.closest("tr");
  (row.nextElementSibling?.querySelector("select") ?? add).focus();
  row.remove();
});
