"""Columns that leave rows out, where their cells must bear out their headers."""

from collections.abc import Sequence

from solver.read.cells.leaving import heads_leavers, says_left
from solver.read.cells.patterns import is_mark
from solver.read.cells.values import date_readings
from solver.read.sheets.header import Header, header_key
from solver.read.tables.statuses import WITHDRAWN
from solver.read.tables.table import Columns

# "Estado" may also be part of an address, and "active" be about something else than enrolling.
FOREIGN_STATUS = {
    *("statut", "etat", "estado", "estatus", "stato", "situacao", "situacion", "durum", "статус"),
    *("anmeldestatus", "prufungsstatus", "状态", "选课状态"),
}
ENROLLED_FLAGS, YES, NO = {"enrolled", "registered"}, {"y", "yes", "true"}, {"n", "no", "false"}
MOST_DATES_TRIED = 20


def status_columns(cells: Sequence[str], header: Header, found: Columns) -> Columns:
    taken = {place for places in found.values() for place in places}
    free = [place for place, cell in enumerate(cells) if cell and place not in taken]
    has_status = "status" in found
    more = {
        WITHDRAWN: tuple(place for place in free if _marks_leavers(header, place, has_status)),
        "status": () if has_status else tuple(n for n in free if _is_status(header, n))[:1],
    }
    return {role: places for role, places in more.items() if places}


def _marks_leavers(header: Header, place: int, has_status: bool) -> bool:
    """A date in every row is a deadline, and one beside a status may be from an earlier try."""
    if not heads_leavers(header.cells[place]):
        return False
    values = header.values(place)
    others = [each for each in set(values) if not (is_mark(each) or says_left(header_key(each)))]
    if values and not others:
        return True
    are_dates = all(any(date_readings(each)) for each in sorted(others)[:MOST_DATES_TRIED])
    return are_dates and not has_status and 2 * len(values) < len(header.sample)


def _is_status(header: Header, place: int) -> bool:
    if (key := header_key(header.cells[place])) not in FOREIGN_STATUS | ENROLLED_FLAGS:
        return False
    values = set(map(header_key, set(header.values(place))))
    if key in FOREIGN_STATUS:
        return any(map(says_left, values))
    return values <= YES | NO and not values.isdisjoint(YES)
