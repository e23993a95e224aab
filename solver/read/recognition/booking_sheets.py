"""Finding the sheets of bookings, which have the columns of periods or of a timetable."""

from functools import partial

from solver.errors import Findings
from solver.read.choices import TABLE, Choice
from solver.read.recognition.enrolment_sheets import enrolments_so_far
from solver.read.recognition.inference import Inference
from solver.read.recognition.known_names import KnownEnrolments
from solver.read.recognition.layouts import (
    BOOKINGS,
    COHORTS,
    ENROLMENTS,
    NAMED_LAYOUTS,
    TIMETABLE,
    VAGUE_LAYOUTS,
)
from solver.read.recognition.reading import Reading, as_layout
from solver.read.sheets.header import header_key

PERIODS = NAMED_LAYOUTS["periods"]
TITLE = "booking"
SAY_SO = "say so (--table FILE=bookings)."


def find_bookings(inference: Inference, findings: Findings) -> None:
    known = KnownEnrolments(partial(enrolments_so_far, inference))
    for reading in list(inference.readings):
        # Choosing the column of the rooms is enough to make a sheet be taken for those.
        is_vague = not reading.is_complete or reading.layout in (TIMETABLE, PERIODS, *VAGUE_LAYOUTS)
        if reading.is_named or not is_vague or reading.layout in (ENROLMENTS, COHORTS):
            continue
        booked = as_layout(reading.header, BOOKINGS, reading.choices)
        # Without this, a header for the rooms that is unknown would make periods of them.
        may_be = booked.is_complete or (reading.layout is PERIODS and _is_titled(reading))
        if may_be and (note := _judge(reading, booked, inference, known)):
            findings.warnings.append(f"{reading.sheet.name}{note}")


def _judge(reading: Reading, booked: Reading, inference: Inference, known: KnownEnrolments) -> str:
    """Returns what to say of the sheet, after its name."""
    if not _is_meant(reading, booked, inference):
        if reading.layout is PERIODS and (_is_titled(reading) or _is_revision(inference)):
            return f" was read as the periods. If it lists rooms' bookings, {SAY_SO}"
        return ""
    if _has_own_exams(booked, known):
        inference.take_as([reading], TIMETABLE)
        return f" has this problem's own exams, so it books no room. If it does, {SAY_SO}"
    chosen = reading.with_choices([Choice(reading.sheet.name, TABLE, BOOKINGS.name)])
    inference.put([reading], [chosen])
    return "" if _is_titled(reading) else ": going by its columns, it lists rooms' bookings."


def _is_revision(inference: Inference) -> bool:
    return inference.needs.enrolments == "optional"


def _sets_periods(reading: Reading) -> bool:
    names = (
        n for place in reading.columns.get("setting", ()) for n in reading.header.values(place)
    )
    return any(header_key(name) in ("periods", "lastday", "sessions") for name in names)


def _is_titled(reading: Reading) -> bool:
    return any(TITLE in header_key(n) for n in (reading.sheet.title, reading.sheet.source.stem))


def _is_meant(reading: Reading, booked: Reading, inference: Inference) -> bool:
    """The hours for which an office has its hall may be all the periods that it lists."""
    if reading.layout is not PERIODS:
        return _is_titled(reading)
    others = [each for each in inference.readings if each.layout is PERIODS and each is not reading]
    is_given = not inference.needs.periods or any(map(_sets_periods, inference.readings))
    if _is_titled(reading):
        return is_given or _is_revision(inference) or not all(map(_is_titled, others))
    return "exam" not in booked.columns and (is_given or any(each.is_named for each in others))


def _has_own_exams(booked: Reading, known: KnownEnrolments) -> bool:
    exams = {
        name for place in booked.columns.get("exam", ()) for name in booked.header.values(place)
    }
    return 2 * sum(map(known.has_exam, exams)) > len(exams)
