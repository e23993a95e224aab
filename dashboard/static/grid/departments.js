// Whose exam each is, and the colour that says so.

// Nine hues in two strengths are as many as an eye tells apart, so smaller departments are grey.
// Red is kept for exams that break a hard rule.
const HUES = [255, 60, 150, 330, 100, 215, 295, 125, 180];
const NONE = "No department";

export const lettersOf = (exam) => exam.exam.match(/^\p{L}*/u)[0].toUpperCase();

// `all` has those with the most exams first.
export function departmentsOf(exams) {
  const nameOf = (exam) => exam.department || lettersOf(exam) || NONE;
  const counts = new Map();
  for (const name of exams.map(nameOf)) counts.set(name, (counts.get(name) ?? 0) + 1);
  const all = [...counts].map(([name, count]) => ({ name, count, hue: null }));
  all.sort((a, b) => b.count - a.count || a.name.localeCompare(b.name));
  const coloured = all.filter(({ name }) => name !== NONE).slice(0, 2 * HUES.length);
  for (const [rank, department] of coloured.entries()) {
    Object.assign(department, { hue: HUES[rank % HUES.length], isStrong: rank < HUES.length });
  }
  const byName = new Map(all.map((department) => [department.name, department]));
  return { all, of: (exam) => byName.get(nameOf(exam)) };
}

export function painted(made, { hue, isStrong }) {
  if (hue === null) made.classList.add("plain");
  else made.style.setProperty("--hue", hue);
  if (isStrong) made.classList.add("strong");
  return made;
}
