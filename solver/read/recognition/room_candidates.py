"""Reading rooms by what the columns hold: each room is listed once, and has seats."""

from collections.abc import Iterator, Sequence
from statistics import median

from solver.read.cells.patterns import has_digit
from solver.read.cells.vocabulary import folded, topics_of
from solver.read.recognition.candidates import Candidate
from solver.read.recognition.known_names import KnownEnrolments
from solver.read.recognition.profiles import Profile
from solver.read.recognition.reading import Reading
from solver.read.sheets.header import header_key
from solver.read.tables.rooms import LAYOUT
from solver.read.tables.table import Columns

NOT_ROOMS = {"student", "exam", "staff", "cohort", "section", "date", "time", "period"}
NOT_SEATS = {"year", "staff", "other", "building", "duration", "rows", "columns", "date", "period"}
EXAM_WORDS = ("exam", "sinav", "pruf", "pruef", "klausur", "esam", "ujian", "экзамен", "考")
FEWEST_USUAL_SEATS, MOST_USUAL_SEATS = 5, 1900  # beyond which a number may be a year


def room_candidates(
    reading: Reading, profiles: Sequence[Profile], titled: frozenset[str], known: KnownEnrolments
) -> Iterator[Candidate]:
    """`titled` are the topics of the sheet's name."""
    header, building = reading.header, next((p for p in profiles if _is_building(p)), None)
    is_named = "room" in titled or (reading.is_named and reading.layout is not None)
    keys = [p for p in profiles if p is not building and _may_name_rooms(p, building, known)]
    by_title = 3 if is_named else -4 if titled & NOT_ROOMS else 0
    if any(p.has_dates or p.has_times for p in profiles) or len(profiles) < 2:
        by_title -= 3
    for seats, by_seats in _seat_columns(profiles):
        taken = {place for places in seats.values() for place in places}
        if key := max((p for p in keys if p.place not in taken), key=_rank, default=None):
            columns = {"room": (key.place,), **seats}
            if building:
                columns["building"] = (building.place,)
            source = " times ".join(header.words_for(places) for places in seats.values())
            words = f"{header.words_for([key.place])} is a room, and {source} its seats"
            by_others = -3 * any(p.topics & {"student", "exam"} and not p.numbers for p in profiles)
            score = by_title + by_seats + _evidence(key) + (0 if is_named else by_others) - 1
            yield Candidate("rooms", columns, words, score)


def _seat_columns(profiles: Sequence[Profile]) -> Iterator[tuple[Columns, float]]:
    counted = [p for p in profiles if p.numbers and p.is_full]
    rows, columns = ([p for p in counted if topic in p.topics] for topic in ("rows", "columns"))
    sized = [p for p in counted if _may_be_seats(p)]
    if rows and columns:
        has_seats = any("seats" in p.topics for p in counted)
        yield {"rows": (rows[0].place,), "columns": (columns[0].place,)}, 1 if has_seats else 3
    for profile in sized:
        if "seats" in profile.topics:
            is_for_exams = any(word in folded(profile.label) for word in EXAM_WORDS)
            yield {"seats": (profile.place,)}, 6.5 if is_for_exams else 3.5
        elif not profile.topics & (NOT_SEATS | {"code", "room"}):
            yield {"seats": (profile.place,)}, 1 if "size" in profile.topics else 0


def _may_be_seats(profile: Profile) -> bool:
    most = MOST_USUAL_SEATS * (10 if "seats" in profile.topics else 1)
    numbers = profile.numbers
    return (
        median(numbers) >= FEWEST_USUAL_SEATS and max(numbers) < most and not profile.is_row_number
    )


def _is_building(profile: Profile) -> bool:
    return "building" in profile.topics and "room" not in profile.topics and profile.is_full


def _may_name_rooms(profile: Profile, building: Profile | None, known: KnownEnrolments) -> bool:
    if not (profile.can_name and profile.is_full) or profile.topics & {"seats", "rows", "columns"}:
        return False
    if header_key(profile.label) in LAYOUT.spellings["penalty"]:
        return False
    within = building.cells if building else [""] * len(profile.cells)
    is_unique = len(set(zip(profile.cells, within, strict=True))) >= 0.9 * len(profile.cells)
    shared = max(known.exam_share(profile.counts), known.student_share(profile.counts))
    return is_unique and (shared < 0.5 or bool(profile.numbers) or "room" in profile.topics)


def _evidence(key: Profile) -> float:
    if "room" in key.topics:
        return 3
    if key.topics & NOT_ROOMS:
        return -4
    if 2 * sum("room" in topics_of(value) for value in key.values) > len(key.values):
        return 2
    return -2 if key.mostly(lambda value: " " in value and not has_digit(value)) else 0


def _rank(key: Profile) -> tuple[object, ...]:
    is_unique = key.distinct == len(key.cells)
    return _evidence(key), not key.is_row_number, is_unique, "title" in key.topics, -key.place
