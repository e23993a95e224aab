"""How likely it is that a reading gives the enrolments that are meant."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import islice
from math import log2
from statistics import fmean

from solver.errors import Findings
from solver.limits import MOST_EXAMS_PER_STUDENT
from solver.read.cells.patterns import COURSE_CODE
from solver.read.cells.values import identifier
from solver.read.cells.vocabulary import topics_of
from solver.read.recognition.profiles import MOST_ROWS, spread_over
from solver.read.recognition.reading import Reading
from solver.read.tables.enrolment_rows import EnrolmentRows

# A header with one of these is about neither students nor exams.
OTHER_TOPICS = {
    *("room", "seats", "building", "date", "time", "end", "period", "duration", "staff"),
    *("rows", "columns", "other"),
}
# These may be a course in some offices, but hardly ever a student.
GROUP_TOPICS = {"section", "cohort", "year"}
INITIALS = {"s": 1.5, "st": 1.5, "u": 0.5, "c": -1.5, "e": -1.5, "ex": -1.5, "m": -0.5}
FIVE_DIGIT_CODE = re.compile(r"[^\W\d_]{4} ?\d{5}")
USUAL_LOAD, HEAVIEST_LOAD = 10, 25  # exams for each student
EXAMS_TO_EXPECT_TWO = 30


def header_evidence(topics: Collection[str], side: str) -> float:
    """For a column being the `side`: the student, the exam or the cohort."""
    if OTHER_TOPICS.intersection(topics):
        return -4
    if side == "cohort":
        worth = {"cohort": 3, "year": 2, "section": 1, "student": -1, "exam": -4, "title": -1}
        return next((points for topic, points in worth.items() if topic in topics), 0)
    other = "exam" if side == "student" else "student"
    if GROUP_TOPICS.intersection(topics):
        return -4 if side == "student" else 0 if side in topics else -1.5
    if side in topics:
        return 3 if other not in topics else 1 if side == "student" else 0
    return -4 if other in topics else 0


def student_look(names: Collection[str]) -> float:
    """Above 0 if they look like students' numbers, and below if like courses' codes."""
    some = spread_over(list(names))
    prefixes = {re.sub(r"[\W\d_]", "", name) for name in some if COURSE_CODE.fullmatch(name)}
    look = fmean(map(_look, some))
    if len(prefixes) > 1:
        return look - 0.75
    # One prefix and a count, as in PES01 to PES60, may as well be students.
    return max(look, -0.5) if prefixes and not topics_of(some[0]) and len(names) >= 20 else look


def _look(name: str) -> float:
    letters, digits = re.sub(r"[\W\d_]", "", name), sum(map(str.isdigit, name))
    topics = topics_of(name) if digits else frozenset()
    if "@" in name or ("student" in topics and len(letters) > 2):
        return 2.5
    if "exam" in topics and len(letters) > 2:
        return -2.5
    if digits and letters.lower() in INITIALS and digits < 5:
        return INITIALS[letters.lower()]
    if FIVE_DIGIT_CODE.fullmatch(name):
        return -0.5
    if digits >= 5:
        return 2
    if not letters:
        return {4: 1, 3: -1}.get(digits, 0)
    return -1.5 if COURSE_CODE.match(name) else 0


@dataclass(frozen=True)
class Sample:
    """The first enrolments that a reading gives."""

    pairs: Sequence[tuple[str, str]]
    is_whole: bool
    faults: int = 0  # rows that it could not read

    @cached_property
    def loads(self) -> Counter[str]:
        return Counter(student for student, _ in set(self.pairs))

    @cached_property
    def sizes(self) -> Counter[str]:
        return Counter(exam for _, exam in set(self.pairs))

    @property
    def repeats(self) -> float:
        return 1 - self.loads.total() / len(self.pairs)

    @property
    def mean_load(self) -> float:
        return self.loads.total() / len(self.loads)

    @property
    def has_nobody_with_two(self) -> bool:
        """The first rows of a file in order of exam may well have nobody twice."""
        return self.mean_load == 1 and (self.is_whole or len(self.sizes) >= EXAMS_TO_EXPECT_TWO)

    @property
    def may_be_head_counts(self) -> bool:
        """Small numbers are students' only if they leave few gaps."""
        if not all(name.isdecimal() and len(name) <= 3 and name[0] != "0" for name in self.loads):
            return False
        numbers = list(map(int, self.loads))
        return 2 * len(numbers) < max(numbers) - min(numbers)

    @property
    def is_possible(self) -> bool:
        is_varied = len(self.loads) > 1 and len(self.sizes) > 1
        return is_varied and max(self.loads.values()) <= MOST_EXAMS_PER_STUDENT

    def evidence_of_shape(self) -> float:
        """Students are many and have a few exams each, and an enrolment is listed once."""
        outnumbering = max(-1, min(3, log2(len(self.loads) / len(self.sizes))))
        overload = max(0, self.mean_load - USUAL_LOAD) / (HEAVIEST_LOAD - USUAL_LOAD)
        flaws = {
            "repeated enrolments": min(6, 40 * self.repeats),
            "nobody with two exams": 6 * self.has_nobody_with_two,
            "unreadable rows": min(8, 20 * self.faults / len(self.pairs)),
            "no exam with two students": 7 * (max(self.sizes.values()) == 1),
            "students like head counts": 4 * self.may_be_head_counts,
            "too many exams each": 3 * min(2, overload),
            "exams like sections or marks": 1.5 * all(len(name) <= 2 for name in self.sizes),
        }
        return outnumbering - sum(flaws.values())

    def evidence_of_looks(self) -> float:
        return student_look(self.loads) - student_look(self.sizes)


def sample_of(readings: Sequence[Reading], most: int = MOST_ROWS) -> Sample:
    pairs, is_whole, each = list[tuple[str, str]](), True, max(50, most // len(readings))
    findings = Findings()
    for reading in readings:
        its = list(islice(_pairs(reading, findings), each))
        pairs, is_whole = pairs + its, is_whole and len(its) < each
    return Sample(pairs, is_whole, len(findings.faults))


def _pairs(reading: Reading, findings: Findings) -> Iterator[tuple[str, str]]:
    tidied = cache(identifier)
    for _, _, written, exams in EnrolmentRows(reading.as_table(), findings):
        if student := tidied(written):
            yield from ((student, exam) for exam in exams)
