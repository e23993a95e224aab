"""The further edits that some edits bring with them, so that the tables stay true to each other."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from solver.errors import InputError
from solver.model.calendar import Period
from solver.model.origin import GONE
from solver.read.cells.selections import SIZE
from solver.read.cells.when import read_when, when_items
from solver.read.tables.room_sets import rooms_opened_into
from solver.read.tables.rooms import OPENS_INTO
from solver.revision.calendar_change import PERIOD_NUMBERS, CalendarChange
from solver.rules.registry import RULE_KINDS
from solver.season.data import SCHEMAS, Edit, Editor, Row, SeasonData
from solver.season.to_problem import periods_of

PARENTS = (("students", 0), ("exams", 1))  # with their places in an enrolment
TIMED_COLUMNS = {"rules": "value", "rooms": "unavailable"}


def remove_orphaned_enrolments(editor: Editor) -> None:
    """Those of the students and exams that are removed."""
    for table, place in PARENTS:
        gone = {e.key[0] for e in editor.edits() if e.table == table and e.after is None}
        if gone:
            for key in editor.original["enrolments"]:
                if key[place] in gone:
                    editor.remove("enrolments", key)


def stranding_edits(editor: Editor) -> list[Edit]:
    """Those that would leave an enrolment without its student or its exam."""
    data, edits, found = editor.data(), editor.edits(), list[Edit]()
    for table, place in PARENTS:
        missing = {key[place] for key in data["enrolments"] if (key[place],) not in data[table]}
        found += (e for e in edits if e.table == table and e.key[0] in missing)
        found += (
            e for e in edits if e.table == "enrolments" and e.after and e.key[place] in missing
        )
    return list(dict.fromkeys(found))


def keep_enrolled_rows(editor: Editor) -> None:
    """Every student and exam of an enrolment keeps its row, or gets one."""
    edits = editor.edits()
    added = [edit.key for edit in edits if edit.table == "enrolments" and edit.after]
    for table, place in PARENTS:
        is_any_gone = any(edit.table == table and edit.after is None for edit in edits)
        enrolments = editor.data()["enrolments"] if is_any_gone else added
        for name in dict.fromkeys(key[place] for key in enrolments):
            if editor.get(table, (name,)) is None:
                blank = SCHEMAS[table].row({SCHEMAS[table].columns[0]: name})
                editor.put(table, editor.original[table].get((name,), blank))


def openings_of(room: Row | None) -> list[str]:
    return rooms_opened_into(SCHEMAS["rooms"].cells(room)[OPENS_INTO]) if room else []


def part_rooms(editor: Editor) -> None:
    """A room that no longer opens into another must not be held to it by the other's row."""
    for edit in editor.edits():
        if edit.table != "rooms" or not edit.after or OPENS_INTO not in edit.columns:
            continue
        old, new = ({*map(str.casefold, openings_of(row))} for row in (edit.before, edit.after))
        for key, original in editor.original["rooms"].items():
            row = editor.get("rooms", key)
            if row and key[0].casefold() in old - new and openings_of(row) == openings_of(original):
                kept = (n for n in openings_of(row) if n.casefold() != edit.key[0].casefold())
                editor.put("rooms", SCHEMAS["rooms"].changed(row, {OPENS_INTO: ";".join(kept)}))


def follow_periods(editor: Editor) -> None:
    """Rules and closures go on meaning the same periods, though those are numbered anew."""
    if not any(edit.table == "periods" for edit in editor.edits()):
        return
    old, new = periods_of(editor.original), periods_of(editor.data())
    if not (old[0].start and new[0].start):
        return
    positions = CalendarChange(old, new).positions
    for table, column in TIMED_COLUMNS.items():
        schema = SCHEMAS[table]
        for key, original in editor.original[table].items():
            cells, row = schema.cells(original), editor.get(table, key)
            # A cell that these same edits change is meant for the new periods already.
            if row and _is_timed(table, cells) and schema.cells(row)[column] == cells[column]:
                items = when_items(cells[column])
                carried = [_carried(item, old, new, positions) for item in items]
                if carried != items:
                    editor.put(table, schema.changed(row, {column: ";".join(carried)}))


def renumber(editor: Editor, seen: Callable[[], SeasonData]) -> None:
    """The period numbers that the edits write go on meaning what they did in the `seen` data."""
    numbered = [edit for edit in editor.edits() if _writes_period_numbers(edit)]
    if not numbered:
        return
    old, new = periods_of(seen()), periods_of(editor.data())
    if old == new or not (old[0].start and new[0].start):
        return
    positions = CalendarChange(old, new).positions
    for table, _, after in numbered:
        assert after
        schema, column = SCHEMAS[table], TIMED_COLUMNS[table]
        items = when_items(schema.cells(after)[column])
        carried = ";".join(_carried(item, old, new, positions) for item in items)
        editor.put(table, schema.changed(after, {column: carried}))


def _writes_period_numbers(edit: Edit) -> bool:
    if not edit.after or (column := TIMED_COLUMNS.get(edit.table, "")) not in edit.columns:
        return False
    cells = SCHEMAS[edit.table].cells(edit.after)
    items = when_items(cells[column])
    return _is_timed(edit.table, cells) and any(map(PERIOD_NUMBERS.fullmatch, items))


def _is_timed(table: str, cells: dict[str, str]) -> bool:
    return table == "rooms" or RULE_KINDS[cells["rule"]].names_periods


def _carried(item: str, old: Sequence[Period], new: Sequence[Period], positions: list[int]) -> str:
    """The item itself if it still holds, or else the dates and times of its periods."""
    before, now = _named(item, old), _named(item, new)
    after = {positions[period] for period in before}
    # "Fri" takes in a new period on a Friday, and lets go of one that is removed.
    still_holds = now == after if PERIOD_NUMBERS.fullmatch(item) else now >= after - {GONE}
    # A period that starts earlier still covers its old start, which would mislead a reader.
    is_outdated = _is_start(item, old, before) and not _is_start(item, new, now)
    if (still_holds and not is_outdated) or not before:
        return item
    periods = (old[n] if positions[n] == GONE else new[positions[n]] for n in sorted(before))
    return ";".join(f"{period.start:%Y-%m-%d %H:%M}" for period in periods)


def _is_start(item: str, periods: Sequence[Period], among: set[int]) -> bool:
    return any(item == f"{periods[n].start:%Y-%m-%d %H:%M}" for n in among)


def _named(item: str, periods: Sequence[Period]) -> set[int]:
    with suppress(InputError):
        return set() if SIZE.fullmatch(item) else set(read_when(item, periods))
    return set()
