"""Whose rows are left out: those who have dropped a course or wait for it, and its teachers."""

from collections import Counter
from collections.abc import Iterable, Iterator

from solver.errors import counted, quoted, some_of
from solver.read.cells.leaving import heads_leavers, says_left
from solver.read.cells.patterns import NO_TICKS, is_mark
from solver.read.sheets.header import header_key, stem_and_number

# Codes of one letter are PeopleSoft's, and those of two Banner's.
ENROLLED = {
    *("", "enrolled", "enroled", "registered", "webregistered", "active", "confirmed", "current"),
    *("added", "approved", "yes", "y", "true", "e", "r", "re", "rw", "angemeldet", "zugelassen"),
    *("aktiv", "inscrit", "inscrite", "inscrito", "inscrita", "matriculado", "matriculada"),
    *("iscritto", "iscritta", "ingeschreven", "aangemeld", "kayitli", "aktif"),
}
GONE = {
    *("inactive", "suspended", "rejected", "unenrolled", "notenrolled", "removed", "no", "n"),
    *("false", "inaktiv", "nichtangemeldet", "nichtzugelassen", "noninscrit", "noninscrite"),
}
GONE_CODES = {"d", "w", "dd", "dw", "dc", "df", "dr", "wd", "wc", "ww", "wf", "wp", "wl", "aw"}
WITHDRAWN = "withdrawn"  # the role of a column that is filled in for those who have left
STUDENTS = {"", "student", "studentenrollment", "learner", "candidate"}
STAFF_STEMS = (
    *("teach", "instruct", "lectur", "tutor", "staff", "faculty", "profess", "designer"),
    *("observer", "manager", "admin", "grader", "assistant", "studentview", "coursecreator"),
)
# Moodle's numbered columns hold numbers: by the header's stem, those kept and those left out.
MOODLE = {"enrolstatus": ("0", "1"), "type": ("1", "23"), "role": ("5", "1234")}

KEPT, GONE_ROW, STAFF_ROW, UNKNOWN = range(4)


class StatusFilter:
    def __init__(self, also_left_out: Iterable[str]) -> None:
        self._also_left_out = set(map(header_key, also_left_out))
        self._verdicts: dict[tuple[str, str, str], int] = {}
        self._rows: Counter[tuple[str, str, str]] = Counter()

    def keeps(self, role: str, header: str, value: str) -> bool:
        key = role, header, value
        if key not in self._verdicts:
            self._verdicts[key] = self._judge(role, header, value.strip())
        self._rows[key] += 1
        return self._verdicts[key] in (KEPT, UNKNOWN)

    def notes(self) -> Iterator[str]:
        values: dict[int, Counter[str]] = {verdict: Counter() for verdict in range(4)}
        for key, rows in self._rows.items():
            values[self._verdicts[key]][key[2].strip()] += rows
        for verdict, outcome in (
            (GONE_ROW, "left out as dropped, withdrawn or waitlisted ({})."),
            (STAFF_ROW, "left out as not of students ({})."),
            (
                UNKNOWN,
                "with an unknown status or role ({}) kept. Name any to leave out (--leave-out).",
            ),
        ):
            if its := values[verdict]:
                listed = some_of((f"{quoted(a)}: {n:,}" for a, n in its.most_common()), most=10)
                yield f"{counted(its.total(), 'row')} {outcome.format(listed)}"

    def _judge(self, role: str, header: str, cell: str) -> int:
        value = header_key(cell.removesuffix(".0"))
        if role == WITHDRAWN or (heads_leavers(header) and is_mark(cell)):
            has_stayed = cell.lower() in NO_TICKS or (value in ENROLLED and not is_mark(cell))
            return KEPT if has_stayed else GONE_ROW
        left_out = GONE_ROW if role == "status" else STAFF_ROW
        if value in self._also_left_out:
            return left_out
        stem, number = stem_and_number(header)
        if number and stem in MOODLE and value in tuple("".join(MOODLE[stem])):
            return KEPT if value in MOODLE[stem][0] else left_out
        if value in (ENROLLED if role == "status" else STUDENTS):
            return KEPT
        if role == "status":
            is_gone = value in GONE | GONE_CODES or says_left(value)
        else:
            is_gone = value in ("ta", "taenrollment") or any(each in value for each in STAFF_STEMS)
        return left_out if is_gone else UNKNOWN
