"""The columns of enrolments: a row for each, for each student or exam, or a matrix of marks."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import takewhile

from solver.read.cells.leaving import heads_leavers
from solver.read.cells.patterns import NO_TICKS, TICKS, is_mark
from solver.read.sheets.header import Header, header_key, stem_and_number
from solver.read.tables import headers
from solver.read.tables.status_columns import status_columns
from solver.read.tables.statuses import WITHDRAWN
from solver.read.tables.table import NOT_BY_NAME, Columns, Layout

NO_EXAMS = {
    *("year", "level", "term", "semester", "gender", "sex", "age", "active", "total", "count"),
    *("grandtotal", "name", "firstname", "middlename", "lastname", "email", "group", "extratime"),
    *("note", "notes", "comment", "comments", "status", "role"),
}
EXAM_CODE = re.compile(r"[A-Z]{1,5}[ _-]?\d{2}[\w.-]*")
EXAM_STEMS = [header_key(each) for each in (*headers.EXAM, "option", "choice")]
SHAPES = ("exam", "exams", "marks")
CLASS_LISTS = "class lists"
# The roles that any number of columns may have.
LISTING = ("exams", "marks", "students", "cohorts", CLASS_LISTS)
NAMES_EXTRA_TIME = re.compile(r"extra time|double time|min\w* ?(/|per) ?h", re.IGNORECASE)
STATUS = (
    *("sfrstcr_rsts_code", "rsts code", "stdnt_enrl_status", "enrl status", "enrolment status"),
    *("enrollment status", "registration status", "reg status", "enrolstatus", "status"),
    *("status code", "enrollment state", "workflow_state"),
)
LISTED = ("courses", "modules", "subjects", "papers", "classes", "units", "crns", "exam codes")
MORE_LISTED = ("course codes", "module codes", "course list", "enrolled courses", "exam list")


class EnrolmentLayout(headers.ExamLayout):
    def locate(self, cells: Sequence[str], header: Header) -> Columns:
        found = super().locate(cells, header)
        found |= status_columns(cells, header, found)
        numbered = _numbered_columns(cells)
        listed = found.pop("exams", ())
        if across := next((numbered[stem] for stem in EXAM_STEMS if stem in numbered), ()):
            found.pop("exam", None)
            found["exams"] = across
            for role, stems in (("status", ("enrolstatus", "status")), ("role", ("role", "type"))):
                if its := [place for stem in stems for place in numbered.get(stem, ())]:
                    found[role] = (*found.get(role, ()), *its)
        elif listed and "exam" not in found and not _holds_counts(header, listed[0]):
            unnamed = takewhile(lambda n: not header.cells[n], range(listed[-1] + 1, len(cells)))
            found["exams"] = (*listed, *unnamed)
        elif "exam" not in found and "title" in found:
            found["exam"] = found.pop("title")
        elif "exam" not in found and (marks := mark_columns(cells, header, found)):
            found["marks"] = marks
            if _has_empty_corner(header):
                found.setdefault("student", (0,))
        names = header.values(found["student"][0]) if "student" in found else []
        has_only_names = names and not any(re.search(r"\d", name) for name in names)
        student = _doubtful_student(cells, header, found)
        if student and (
            "student" not in found or (has_only_names and cells[student[0]].lower() == "id")
        ):
            found["student"] = student
        if "extra time" not in found and (worded := _extra_time_in_words(header, found)):
            found["extra time"] = worded
        return found

    def missing(self, columns: Columns) -> list[str]:
        if CLASS_LISTS in columns or ("exam" in columns and columns.keys() & {"students", "marks"}):
            return []
        lacking = [] if "student" in columns else ["student"]
        if columns.keys().isdisjoint(SHAPES):
            lacking.append("exam")
        return lacking

    def doubts(self, columns: Columns, header: Header) -> list[tuple[str, Sequence[int]]]:
        several = (*LISTING, WITHDRAWN, *(() if "exam" in columns else ("status", "role")))
        return [doubt for doubt in super().doubts(columns, header) if doubt[0] not in several]


LAYOUT = EnrolmentLayout(
    "enrolments",
    {"student": headers.STUDENT},
    {
        "exam": headers.EXAM,
        "exams": (*LISTED, *MORE_LISTED),
        **dict.fromkeys(("marks", "students", CLASS_LISTS, WITHDRAWN), (NOT_BY_NAME,)),
        "status": STATUS,
        "role": ("role name", "course role", "enrollment type", "enrolment type"),
        "title": (*headers.TITLE, NOT_BY_NAME),
        "duration": ("exam duration", "exam length"),
        "extra time": headers.EXTRA_TIME,
    },
    dispensable=("title", "extra time"),  # which an export looks up, and finds for few
)
DOUBTFUL = Layout("", {"student": (*headers.DOUBTFUL_STUDENT, NOT_BY_NAME)}, {})


def _numbered_columns(cells: Sequence[str]) -> dict[str, tuple[int, ...]]:
    """By stem, the columns such as course1 and course2, or course and course."""
    by_stem = defaultdict(list)
    for place, cell in enumerate(cells):
        by_stem[stem_and_number(cell)[0]].append(place)
    return {
        stem: tuple(places)
        for stem, places in by_stem.items()
        if len(places) > 1 or stem_and_number(cells[places[0]])[1]
    }


def _holds_counts(header: Header, place: int) -> bool:
    return all(value.isdigit() and len(value) < 3 for value in header.values(place))


def mark_columns(cells: Sequence[str], header: Header, found: Columns) -> tuple[int, ...]:
    taken = {place for places in found.values() for place in places}
    marks = {
        place: Counter(value.lower() for value in header.values(place))
        for place, cell in enumerate(cells)
        if cell
        and place not in taken
        and header_key(cell) not in NO_EXAMS
        and not heads_leavers(cell)
    }
    coded = {place for place in marks if EXAM_CODE.fullmatch(cells[place])}
    clean = {place for place, its in marks.items() if all(map(is_mark, its))}
    # Where exams go by their titles, one stray mark must not cost a whole column.
    spoilt = {
        p for p, its in marks.items() if not coded and _has_stray_marks(its, len(header.sample))
    }
    places = sorted(coded | clean | spoilt)
    has_marks = any(marks[place].keys() - NO_TICKS for place in coded | clean)
    return tuple(places) if has_marks and len(places) > 1 else ()


def _has_empty_corner(header: Header) -> bool:
    """Its first column then names the rows, if no other column lacks a header."""
    unnamed = [n for n, cell in enumerate(header.cells) if not cell and header.values(n)]
    return unnamed == [0] and len(set(header.values(0))) > 0.9 * len(header.sample)


def _has_stray_marks(marks: Counter[str], rows: int) -> bool:
    ticks = sum(marks[tick] for tick in TICKS)
    odd = sum(count for mark, count in marks.items() if not is_mark(mark))
    is_a_year = marks.total() == rows and all(map(str.isdigit, marks)) and "0" not in marks
    return 0 < odd <= ticks and not is_a_year


def _extra_time_in_words(header: Header, found: Columns) -> tuple[int, ...]:
    free = set(range(len(header.cells))).difference(*found.values())
    worded = (n for n in sorted(free) if NAMES_EXTRA_TIME.search(";".join(set(header.values(n)))))
    return tuple(worded)[:1]


def _doubtful_student(cells: Sequence[str], header: Header, found: Columns) -> tuple[int, ...]:
    """In a row for each enrolment, an "id" that never repeats is the row's own."""
    places = DOUBTFUL.locate(cells, header).get("student", ())
    values = header.values(places[0]) if places else []
    is_serial = "exam" in found and len(set(values)) == len(values)
    return () if not places or (is_serial and header_key(cells[places[0]]) == "id") else places
