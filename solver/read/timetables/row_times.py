"""Putting a row's day, session and slot label as a plain date and start."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from datetime import date, datetime

from solver.errors import InputError, quoted, some_of
from solver.model.calendar import Period
from solver.read.cells.sessions import AFTER_NOON, MORNING
from solver.read.cells.values import UNTIL, WHOLE_NUMBER, clock_time, weekday_called
from solver.read.timetables.labels import Labels
from solver.read.timetables.sessions import Sessions

Row = Mapping[str, str]
PlacedRow = tuple[str, Row]


class RowTimes:
    def __init__(self, periods: Sequence[Period], rows: Sequence[Row], *, is_earlier: bool) -> None:
        self._labels, self._is_earlier = Labels(periods), is_earlier
        said = (self._labels.session(self._day_and_session(row)[1]) for row in rows)
        self._sessions = Sessions(periods, filter(None, said))

    def plain(self, row: Row) -> Row | None:
        """None if it names a session that has gone. What is not understood stays as it is."""
        day_text, said = self._day_and_session(row)
        row = {**row, "period": ""} if _has_label(row) else row
        session, day = self._labels.session(said), None
        if session and session.start:
            row = {**row, "date": day_text, "start": f"{session.start:%H:%M}"}
        elif session and session.part and not self._sessions.days:
            row = {**row, "start": "am" if session.part == MORNING else AFTER_NOON}
        # A period's number settles a date that could be day or month first.
        with suppress(*([InputError] if row["period"] else [])):
            day = self._day(day_text, is_needed=bool(session and not session.start))
        if day is None:
            if self._has_wrong_weekday(day_text):
                raise InputError(f"{quoted(day_text)} is not that weekday. Correct one of them.")
            return row
        if session is None or session.start:
            return {**row, "date": str(day)}
        starts = self._sessions.starts(day, session)
        if starts and len(starts) == 1:
            return {**row, "date": str(day), "start": f"{starts[0]:%H:%M}"}
        if starts == [] and self._is_earlier:
            return None
        raise InputError(self._unclear(said, day, is_absent=starts == []))

    def _day_and_session(self, row: Row) -> tuple[str, str]:
        if row["start"]:
            return row["date"], row["start"]
        day, rest = self._labels.split(row["date"])
        if rest and not all(map(clock_time, UNTIL.split(rest))):
            return day, rest
        return row["date"], row["period"] if _has_label(row) and not rest else ""

    def _day(self, text: str, *, is_needed: bool) -> date | None:
        if self._labels.is_date(text):
            return self._labels.date(text)
        weekday = weekday_called(text)
        days = [day for day in self._sessions.days if day.weekday() == weekday]
        return days[0] if is_needed and len(days) == 1 else None

    def _has_wrong_weekday(self, text: str) -> bool:
        weekday, _, rest = text.partition(" ")
        is_date = self._labels.is_date
        return (
            weekday_called(weekday.rstrip(",")) is not None and is_date(rest) and not is_date(text)
        )

    def _unclear(self, said: str, day: date, *, is_absent: bool) -> str:
        starts = some_of(f"{start:%H:%M}" for start in self._sessions.days.get(day, ()))
        if not starts:
            return f"there is no period on {day}. Correct the date, or the problem's periods."
        fault = "is none of the periods" if is_absent else "does not show which period is meant"
        return (
            f"{quoted(said)} {fault} on {day}, where they start at {starts}. "
            "Write the start in its place."
        )


def without_other_numbers(
    periods: Sequence[Period], rows: Sequence[PlacedRow], *, is_headed_period: bool
) -> Sequence[PlacedRow]:
    """Slot numbers that follow a scheme of their own are not our periods, and not slips either."""
    labels = Labels(periods)
    said = {(row["period"], row["date"], row["start"]) for _, row in rows if row["period"]}
    if not (periods and periods[0].start) or not all(slot.isdecimal() for slot, _, _ in said):
        return rows
    try:
        slots = {(int(slot[:9]), labels.date(day), labels.session(at)) for slot, day, at in said}
    except InputError:
        return rows

    wrong, by_session, by_moment = 0, set(), set()
    for slot, day, session in slots:
        if day is None:
            return rows
        ours = periods[slot - 1].start if 0 < slot <= len(periods) else None
        stated = session and session.start and datetime.combine(day, session.start)
        wrong += not ours or ours.date() != day or ours != (stated or ours)
        name = session and (session.start or session)
        by_session.add((slot, name))
        by_moment.add((slot, (day, name)))
    if wrong <= is_headed_period:
        return rows
    if not any(session for _, _, session in slots):
        # Then they may count each day's sessions.
        if max(slot for slot, _, _ in slots) != Sessions(periods, ()).most_in_a_day:
            return rows
        return [(place, {**row, "period": "", "start": row["period"]}) for place, row in rows]
    is_own_count = not is_headed_period and 2 * wrong > len(slots) and _is_one_to_one(by_moment)
    if is_own_count or _is_one_to_one(by_session):
        return [(place, {**row, "period": ""}) for place, row in rows]
    return rows


def with_dates_carried_down(rows: Sequence[PlacedRow]) -> Sequence[PlacedRow]:
    """Only where no date is given twice, as otherwise an empty one is an oversight."""
    dates = [row["date"] for _, row in rows if row["date"]]
    if len(dates) > len(set(dates)):
        return rows
    filled, day = [], ""
    for place, row in rows:
        day = row["date"] or day
        is_short = row["start"] and not WHOLE_NUMBER.fullmatch(row["period"])
        filled.append((place, {**row, "date": day} if is_short else row))
    return filled


def _has_label(row: Row) -> bool:
    return bool(row["date"] and row["period"] and not WHOLE_NUMBER.fullmatch(row["period"]))


def _is_one_to_one(pairs: Collection[tuple[int, object]]) -> bool:
    return all(len(set(side)) == len(pairs) for side in zip(*pairs, strict=True))
