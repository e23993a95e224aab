"""Reading periods by what the columns hold: days, and times or sessions."""

from collections.abc import Iterator, Sequence

from solver.limits import MOST_PERIODS
from solver.read.cells.patterns import is_mark
from solver.read.cells.sessions import number_in, part_of_day
from solver.read.cells.values import UNTIL
from solver.read.recognition.candidates import Candidate
from solver.read.recognition.profiles import Profile, is_time
from solver.read.recognition.reading import Reading
from solver.read.sheets.header import stem_and_number
from solver.read.tables.period_rows import day_and_time
from solver.read.tables.table import Columns

NOT_PERIODS = {"student", "staff", "room", "cohort"}
WORDS = {
    "date": "the day",
    "start": "the start",
    "end": "the end",
    "starts": "a start each",
    "session": "the session",
    "duration": "the duration",
}


def period_candidates(
    reading: Reading, profiles: Sequence[Profile], titled: frozenset[str]
) -> Iterator[Candidate]:
    """`titled` are the topics of the sheet's name."""
    day = _day_column(profiles)
    if not day or len(day.cells) > MOST_PERIODS:
        return
    is_named = bool(titled & {"period", "date", "time"}) or (
        reading.is_named and bool(reading.layout)
    )
    by_title = 2 if is_named else -4 if titled & NOT_PERIODS else 0
    by_others = -4 * any(p.topics & NOT_PERIODS and not p.numbers for p in profiles)
    others = [p for p in profiles if p is not day and p.counts]
    length = next((p for p in others if "duration" in p.topics and not p.has_times), None)
    for columns, by_times in _time_columns(day, others):
        columns = {"date": (day.place,), **columns}
        if length and "end" not in columns:
            columns["duration"] = (length.place,)
        parts = [f"{_listed(reading, its)} {WORDS[role]}" for role, its in columns.items()]
        words = f"it lists the periods, with {', '.join(parts[:-1])} and {parts[-1]}"
        yield Candidate("periods", columns, words, by_title + by_others + by_times)


def _listed(reading: Reading, places: Sequence[int]) -> str:
    return " and ".join(reading.header.words_for([place]) for place in places) + " as"


def _day_column(profiles: Sequence[Profile]) -> Profile | None:
    full = [p for p in profiles if p.is_full]
    numbered = (p for p in full if "date" in p.topics and p.mostly(_is_numbered))
    found = (*(p for p in full if p.has_dates), *(p for p in full if p.has_weekdays), *numbered)
    return next(iter(found), None)


def _is_numbered(text: str) -> bool:
    return number_in(text) is not None


def _time_columns(day: Profile, others: Sequence[Profile]) -> Iterator[tuple[Columns, float]]:
    times = [p for p in others if p.has_times and "duration" not in p.topics]
    marked = [p for p in others if is_time(p.label) and p.mostly(is_mark)]
    if day.mostly(lambda value: day_and_time(value)[1]):
        ends = [p for p in others if p in times or p.has_dates]
        yield {"start": (day.place,)} | ({"end": (ends[0].place,)} if ends else {}), 3
    elif marked:
        yield {"starts": tuple(p.place for p in marked)}, 3
    elif len(times) == 1:
        yield {"start": (times[0].place,)}, 3
    elif times:
        yield from _several_times(day, times)
    else:
        for profile in others:
            are_worded = profile.mostly(lambda value: part_of_day(value) is not None)
            pairs = set(zip(day.cells, profile.cells, strict=True))
            is_listed_once = len(pairs) == len(day.cells)
            if is_listed_once and (are_worded or profile.topics & {"period", "time"}):
                # One that is numbered through the whole season says less than one for each day.
                yield (
                    {"session": (profile.place,)},
                    0.5 if profile.is_unique and not day.is_unique else 3,
                )


def _several_times(day: Profile, times: Sequence[Profile]) -> Iterator[tuple[Columns, float]]:
    first, second = times[:2]
    stems = {stem_and_number(p.label)[0] for p in times}
    are_numbered = len(stems) == 1 and all(stems)
    are_worded = all(part_of_day(p.label) is not None for p in times)
    have_ends = first.mostly(UNTIL.search)
    is_row_for_each = not day.is_unique or "end" in second.topics
    if not (have_ends or are_numbered or are_worded):
        yield {"start": (first.place,), "end": (second.place,)}, 3 if is_row_for_each else 1
    if not is_row_for_each:
        is_told = have_ends or are_numbered or are_worded
        yield {"starts": tuple(p.place for p in times)}, 3 if is_told else 0.5
