"""A table of periods in any layout, as a row for each period."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress

from solver.errors import Findings, InputError
from solver.limits import MOST_WEIGHT
from solver.questions import Question
from solver.read.cells.patterns import NO_TICKS, TICKS
from solver.read.cells.season_dates import daily_sittings
from solver.read.cells.sessions import number_in, part_of_day
from solver.read.cells.values import (
    DATE_BEFORE_TIME,
    MIDNIGHT,
    UNTIL,
    seat_count,
    tidy,
    time_and_minutes,
    whole_number,
)
from solver.read.tables.table import Table

PeriodRows = dict[str, dict[str, str]]  # by place

DAY_AND_TIME = re.compile(r"(.*?\w)[ ,T_-]+(\d{1,2}(?:[:h]\d\d| ?[ap]m)\b.*)", re.IGNORECASE)
CLOCK = r"\d{1,2}(?:[:.h]\d\d(?: ?[ap]m)?| ?[ap]m)"
# But not the end of "Day 2 PM".
TIME_IN_LABEL = re.compile(
    rf"(?<![\d:./])(?<!\bday )((?:(?:{CLOCK}|(?<!\w )\d\d?) ?(?:[-–—]|to) ?)?{CLOCK})\W*$",
    re.IGNORECASE,
)
USUAL_HOURS = range(7, 21)
USUAL_LENGTHS = {"2h": "2 hours", "3h": "3 hours", "90min": "90 minutes", "1h": "1 hour"}
# By the number of sessions in a day.
USUAL_TIMES = {
    1: ("09:00-12:00", "14:00-17:00"),
    2: ("09:00-12:00,14:00-17:00", "10:00-13:00,14:00-17:00"),
    3: ("09:00-11:00,12:30-14:30,16:00-18:00", "09:00-12:00,13:00-16:00,17:00-20:00"),
    4: ("08:30-10:30,11:00-13:00,13:30-15:30,16:00-18:00",),
}


def period_rows(tables: Sequence[Table], findings: Findings) -> PeriodRows:
    length = tables[0].assumed.get("length", "")
    return {place: row for table in tables for place, row in _rows_of(table, length, findings)}


def _rows_of(table: Table, length: str, findings: Findings) -> Iterator[tuple[str, dict[str, str]]]:
    blanks, starts = dict.fromkeys(table.layout.optional, ""), table.columns.get("starts", ())
    for line, cells in table.records(findings):
        row = blanks | {role: table.cell(role, cells) for role in table.columns}
        if table.columns.get("start") == table.columns["date"]:
            row["date"], row["start"] = day_and_time(row["date"])
            row["end"] = day_and_time(row["end"])[1] or row["end"]
        if not row["date"]:
            table.report_missing(line, "date", findings)
            continue
        row["duration"] = row["duration"] or ("" if _has_end(row) else length)
        if not starts:
            yield table.place(line), row
        for place in starts:
            if (cell := tidy(cells[place])) and cell.lower() not in NO_TICKS:
                # Under a time, a mark says that the day has that period.
                start = table.header.cells[place] if cell.lower() in TICKS else cell
                own = {"duration": ""} if _has_end({"start": start, "end": ""}) else {}
                yield f"{table.place(line)}, column {place + 1}", row | {"start": start} | own


def day_and_time(text: str) -> tuple[str, str]:
    match = DAY_AND_TIME.fullmatch(MIDNIGHT.sub("", text))
    return (match[1], match[2]) if match else (text, "")


def _has_end(row: dict[str, str]) -> bool:
    return bool(row["end"] or UNTIL.search(DATE_BEFORE_TIME.sub("", row["start"])))


def _sessions_in_order(rows: PeriodRows) -> list[str]:
    names = list(dict.fromkeys(row["session"] for row in rows.values() if not row["start"]))
    for rank_of in (number_in, part_of_day):
        if None not in map(rank_of, names):
            return sorted(names, key=lambda name: rank_of(name) or 0)
    return names


def session_ranks(rows: PeriodRows) -> dict[str, int]:
    """By place, the position in its day of each row that has a session and no start."""
    names, seen, ranks = _sessions_in_order(rows), Counter[str](), {}
    are_unique = len(names) == len(rows)  # as when they are numbered through the whole season
    for place, row in rows.items():
        if row["session"] and not row["start"]:
            ranks[place] = seen[row["date"]] if are_unique else names.index(row["session"])
            seen[row["date"]] += 1
    return ranks


def take_times_from_sessions(rows: PeriodRows) -> None:
    """If all of them have one, as `Sun 9AM` and `Morning (09:00-12:00)` do."""
    times = {place: _time_in(rows[place]["session"]) for place in session_ranks(rows)}
    if all(times.values()):
        for place, start in times.items():
            rows[place]["start"] = start


def _time_in(label: str) -> str:
    with suppress(InputError):
        if (match := TIME_IN_LABEL.search(label)) and time_and_minutes(match[1])[
            0
        ].hour in USUAL_HOURS:
            return match[1]
    return ""


def give_times(rows: PeriodRows, times: str) -> None:
    sittings, ranks = daily_sittings(times), session_ranks(rows)
    if not ranks:
        raise InputError("The periods table already gives the times. Leave out one of them.")
    if (count := max(ranks.values()) + 1) != len(sittings):
        raise InputError(
            f"The periods table has {count} sessions in a day, and the times have {len(sittings)}. "
            "Give a time for each."
        )
    for place, rank in ranks.items():
        start, minutes = sittings[rank]
        rows[place] |= {"start": f"{start:%H:%M}", "duration": str(minutes), "end": ""}


def ask_for_times(table: Table, rows: PeriodRows) -> Question | None:
    """Dated periods need a start and a length, which the table may have no column for."""
    line = max(1, table.header.line)
    if ranks := session_ranks(rows):
        usual = USUAL_TIMES.get(max(ranks.values()) + 1, ())
        ways = {times: f"They sit at {times.replace(',', ', ')}." for times in usual}
        text = "the sessions have no times. When do they sit? Other times can be given (--times)."
        return table.ask(line, text, "times", ways)
    has_lengths = any(row["duration"] or _has_end(row) for row in rows.values())
    if has_lengths or table.columns.keys() & {"duration", "end"}:
        return None
    text = "the periods have no duration or end. How long is each? A season can change them later."
    return table.ask(line, text, "length", {way: f"{n}." for way, n in USUAL_LENGTHS.items()})


def seats_and_penalty(row: dict[str, str]) -> tuple[int | None, int]:
    seats = seat_count(row["seats"]) if row["seats"] else None
    return seats, whole_number(row["penalty"] or 0, "the penalty", 0, MOST_WEIGHT)
