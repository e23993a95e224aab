"""Spellings of the headers that several tables share, the surest first."""

import re
from collections.abc import Sequence
from itertools import product

from solver.read.cells.values import identifier
from solver.read.sheets.header import Header
from solver.read.tables.split_columns import paper_column
from solver.read.tables.table import NOT_BY_NAME, Columns, Layout


def _coded(*nouns: str) -> tuple[str, ...]:
    """Codes come before plain nouns, which beside a code hold a title."""
    return tuple(map(" ".join, (*product(nouns, ("code", "id")), *zip(nouns, strict=True))))


# Not "students": such a column holds a count or a list.
STUDENT = (
    *map(" ".join, product(("student",), ("id", "no", "number", "num", "nbr", "code", "ref"))),
    *("spriden_id", "banner id", "emplid", "stu_code", "spr_code", "scj_code", "sis user id"),
    *("user_id", "stu id", "sid", "candidate number", "candidate no", "candidate id", "matric no"),
    *("matric number", "matriculation number", "matrikelnummer", "roll no", "roll number"),
    *("admn no", "admission no", "admission number", "registration number", "registration no"),
    *("reg no", "enrolment number", "enrollment number", "enrollment no", "index number"),
    *("randomized id", "anonymous id", "person id", "learner id", "student", "candidate"),
    *("username", "id number", "login id", "netid", "sfrstcr_pidm", "pidm"),
)
# These may also belong to a table of exams or rooms, or may not tell students apart.
DOUBTFUL_STUDENT = ("id", "student email", "email", "email address", "student name")

OWN_EXAM = (*_coded("exam", "examination"), "exam no", "exam number")
MODULE = ("mod_code", *_coded("module", "paper", "unit"))
COURSE = (*_coded("course"), "course short name", "short name", "crse_id")
SECTION = ("crn", "sfrstcr_crn", "ssbsect_crn", "class_nbr", *_coded("class", "section"))
SUBJECT = (
    "ssbsect_subj_code",
    "scbcrse_subj_code",
    "subj code",
    "subject code",
    "sub code",
    "subject",
    "subj",
    "course prefix",
    "prefix",
)
NUMBER = (
    *("ssbsect_crse_numb", "scbcrse_crse_numb", "crse numb", "catalog_nbr", "catalog number"),
    *("course number", "course no", "course num", "crse", "catalog", "number"),
)
TITLE = (
    *map(" ".join, product(("exam", "module", "course", "subject", "sub"), ("title", "name"))),
    *("mod_name", "ssbsect_crse_title", "scbcrse_title"),
)
EXAM = (*OWN_EXAM, *MODULE, *COURSE, *NUMBER[:-1], *SECTION, *SUBJECT)
DURATION = ("exam duration", "exam length", "length", "minutes", "hours", "duration mins")
EXTRA_TIME = ("additional time", "extra minutes", "extra time percent")
DATE = ("exam date", "day")
START = ("start time", "starts", "begin", "time", "from")
END = ("end time", "ends", "finish", "finish time", "to")
ROOM = (
    "room name",
    "venue",
    "venue name",
    "room code",
    "hall",
    "room number",
    "room no",
    "room id",
)
SEATS = ("exam seats", "exam capacity", "seats", "capacity", "seating capacity", "places")

COURSE_NUMBER = re.compile(r"[A-Z]?\d[\w.]{0,4}")
SHARE_OF_NUMBERS = {"number": 0.6, "course": 0.9}


class ExamLayout(Layout):
    """A table that names exams, in one column or by subject and number."""

    def locate(self, cells: Sequence[str], header: Header) -> Columns:
        if (paper := paper_column(cells, header)) is not None:
            found = self._locate([*cells[:paper], "", *cells[paper + 1 :]], header)
            role = "exam" if "exam" in found else "title"
            if _has_papers(header, subject := found.pop(role, ()), paper):
                return found | {"exam": (*subject, paper)}
        return self._locate(cells, header)

    def _locate(self, cells: Sequence[str], header: Header) -> Columns:
        found = super().locate(cells, header)
        parts = KEY_PARTS.locate(cells, header)
        if "subject" in parts and parts.keys().isdisjoint(("own", "module")):
            # A course's column may hold its whole code, or only its number.
            for role in (role for role in SHARE_OF_NUMBERS if role in parts):
                values = header.values(place := parts[role][0])
                numbers = sum(bool(COURSE_NUMBER.fullmatch(identifier(value))) for value in values)
                if numbers >= SHARE_OF_NUMBERS[role] * len(values):
                    return found | {"exam": (parts["subject"][0], place)}
        return found

    def doubts(self, columns: Columns, header: Header) -> list[tuple[str, Sequence[int]]]:
        parts, exam = KEY_PARTS.locate(header.cells, header), columns.get("exam", ())
        doubts = super().doubts(columns, header)
        if exam[:1] == parts.get("subject"):
            return [doubt for doubt in doubts if doubt[0] != "exam"]
        # To some, a course is a module; to others, it is the whole degree.
        if exam == parts.get("module") and "course" in parts:
            doubts.append(("exam", sorted((*exam, *parts["course"]))))
        return doubts


def _has_papers(header: Header, subject: Sequence[int], paper: int) -> bool:
    """Neither column tells the exams apart by itself, unless the paper would be taken for one."""
    pairs = {(tuple(row[n] for n in subject), row[paper]) for row in header.sample}
    subjects, papers = ({pair[side] for pair in pairs} for side in (0, 1))
    is_rival = (paper,) == _BY_HEADER.locate(header.cells, header).get("exam")
    return len(pairs) > len(papers) and (is_rival or len(pairs) > len(subjects))


_BY_HEADER = Layout("", {"exam": EXAM}, {})
KEY_PARTS = Layout(
    "",
    {},
    {
        "own": (*OWN_EXAM, NOT_BY_NAME),
        "module": MODULE,
        "course": COURSE,
        "subject": SUBJECT,
        "number": NUMBER,
    },
)
