// What each table shows. The first `keys` columns tell its rows apart. A table with a `limit` can be
// too long to load whole, so only so many of the rows that a search finds are shown.

const column = (field, title, more = {}) => ({ field, title, ...more });

export const TABLES = {
  exams: {
    noun: "exam",
    keys: 1,
    columns: [
      column("exam", "Exam"),
      column("title", "Title", { grow: 2 }),
      column("duration", "Minutes", { isNumber: true }),
      column("department", "Department"),
      column("staff", "Staff"),
      column("no exam", "No exam", { tick: "This course has no exam" }),
    ],
  },
  students: {
    noun: "student",
    keys: 1,
    limit: 1000,
    columns: [
      column("student", "Student"),
      column("group", "Group"),
      column("extra time", "Extra time"),
      column("note", "Note"),
    ],
  },
  enrolments: {
    noun: "enrolment",
    keys: 2,
    limit: 1000,
    columns: [column("student", "Student"), column("exam", "Exam")],
  },
  together: { noun: "cross-listing", keys: 1, columns: [column("codes", "Exam codes")] },
  rooms: {
    noun: "room",
    keys: 1,
    columns: [
      column("room", "Room", { grow: 2 }),
      column("seats", "Seats", { isNumber: true }),
      column("type", "Type"),
      column("building", "Building"),
      column("penalty", "Penalty", { isNumber: true }),
      column("group", "Group"),
      column("spaced seats", "Spaced seats", { isNumber: true, grow: 2 }),
      column("opens into", "Opens into", { grow: 1.5 }),
    ],
  },
  bookings: {
    noun: "booking",
    keys: 4,
    limit: 1000,
    columns: [column("room", "Room", { grow: 2 }), column("date", "Date"), column("start", "Start"), column("end", "End")],
  },
};

export const keyOf = ({ columns, keys }, row) =>
  Object.fromEntries(columns.slice(0, keys).map(({ field }) => [field, row[field]]));

// Such a row is changed by replacing it, as a key never changes.
export const isAllKey = ({ columns, keys }) => columns.length === keys;
