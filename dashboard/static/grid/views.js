// The switch between the whole season and its days in detail. The choice outlasts a save.

const MOST_EXAMS_IN_DETAIL = 100; // until a view is chosen
const KEY = "calendar view";
const VIEWS = ["whole-season", "day-by-day"];
const editor = document.getElementById("editor");

function show(view) {
  editor.classList.toggle("whole-season", view === "whole-season");
  for (const each of VIEWS) document.getElementById(each).ariaPressed = each === view;
}

function choose(view) {
  sessionStorage.setItem(KEY, view);
  show(view);
}

function openDay(day) {
  choose("day-by-day");
  day.scrollIntoView();
  day.tabIndex = -1; // the button that had the focus is hidden now
  (day.querySelector('.chip[tabindex="0"]') ?? day).focus({ preventScroll: true });
}

export function setUpViews(grid) {
  show(sessionStorage.getItem(KEY) ?? (grid.exams.length > MOST_EXAMS_IN_DETAIL ? "whole-season" : "day-by-day"));
  for (const view of VIEWS) document.getElementById(view).addEventListener("click", () => choose(view));
  editor.addEventListener("click", ({ target }) => target.dataset.day && openDay(target.closest(".day")));
}
