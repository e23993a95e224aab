"""Finding the tables of exams and students by the names that they share with the enrolments."""

from collections.abc import Iterator, Sequence

from solver.read.cells.patterns import has_digit
from solver.read.recognition.candidates import Candidate
from solver.read.recognition.known_names import KnownEnrolments
from solver.read.recognition.profiles import Profile
from solver.read.recognition.reading import Reading, is_known_header
from solver.read.tables.table import Columns

MOST_SHARED = 0.5


def detail_candidates(
    reading: Reading, profiles: Sequence[Profile], titled: frozenset[str], known: KnownEnrolments
) -> Iterator[Candidate]:
    """`titled` are the topics of the sheet's name."""
    for noun, share_of in (("exam", known.exam_share), ("student", known.student_share)):
        rival = {"exam", "student", "room", "staff", "period", "cohort", "date", "year"} - {noun}
        keys = [p for p in profiles if p.is_full and p.can_name and not p.topics & rival]
        key = max(
            keys, key=lambda p: (share_of(p.counts), noun in p.topics, p.is_unique), default=None
        )
        if not key or share_of(key.counts) < MOST_SHARED:
            continue
        others = [p for p in profiles if p is not key and p.counts]
        is_told = noun in titled or any(
            noun in p.topics for p in profiles if not p.numbers or p is key
        )
        # Any two tables may be numbered from 1.
        if (
            key.numbers
            and max(key.numbers) <= 2 * len(key.cells)
            and (titled & rival or not is_told)
        ):
            continue
        columns: Columns = {noun: (key.place,)}
        if noun == "exam":
            for role in ("title", "duration"):
                its = (p for p in others if role in p.topics and not p.topics & {"staff", "other"})
                found = [
                    p for p in its if (role == "title") != bool(p.numbers) or role == "duration"
                ]
                if found and not any(is_known_header(p.label) for p in found):
                    columns[role] = (found[0].place,)
        if noun == "exam" and not any(reading.header.cells):
            columns |= _unheaded_details(others)
        words = f"it lists the {noun}s, in {reading.header.words_for([key.place])}"
        yield Candidate(f"{noun}s", columns, words, 3 + 2 * is_told + 2 * key.is_unique)


def _unheaded_details(profiles: Sequence[Profile]) -> Columns:
    lengths = [p for p in profiles if p.numbers and all(n % 15 == 0 < n <= 360 for n in p.numbers)]
    titles = [p for p in profiles if p.is_unique and p.mostly(lambda text: not has_digit(text[:3]))]
    found = {"duration": lengths, "title": titles}
    return {role: (its[0].place,) for role, its in found.items() if len(its) == 1}


def is_timetable(profiles: Sequence[Profile], known: KnownEnrolments) -> bool:
    """It has days, and exams beside them."""

    def has_exams(profile: Profile) -> bool:
        words = (
            word
            for value in profile.values
            for word in (value, *value.replace(";", " ").replace(",", " ").split())
        )
        return not profile.numbers and any(
            not word.isdecimal() and known.has_exam(word) for word in words
        )

    return any(p.has_dates or p.has_weekdays for p in profiles) and any(map(has_exams, profiles))
