"""The further edits that some edits bring with them, so that the tables stay true to each other."""

from collections.abc import Sequence
from contextlib import suppress

from solver.errors import InputError
from solver.model.calendar import Period
from solver.model.origin import GONE
from solver.read.cells.when import read_when, when_items
from solver.read.tables.rules import SIZE
from solver.revision.calendar_change import PERIOD_NUMBERS, CalendarChange
from solver.rules.registry import RULE_KINDS
from solver.season.data import SCHEMAS, Editor
from solver.season.to_problem import periods_of

PARENTS = (("students", 0), ("exams", 1))  # with their places in an enrolment


def remove_orphaned_enrolments(editor: Editor) -> None:
    """Those of the students and exams that are removed."""
    for table, place in PARENTS:
        gone = {e.key[0] for e in editor.edits() if e.table == table and e.after is None}
        if gone:
            for key in editor.original["enrolments"]:
                if key[place] in gone:
                    editor.remove("enrolments", key)


def keep_enrolled_rows(editor: Editor) -> None:
    """Every student and exam of an enrolment keeps its row, or gets one."""
    if not any(edit.table in ("enrolments", "students", "exams") for edit in editor.edits()):
        return
    data = editor.data()
    for table, place in PARENTS:
        named = dict.fromkeys(key[place] for key in data["enrolments"])
        for name in named:
            if (name,) not in data[table]:
                blank = SCHEMAS[table].row({SCHEMAS[table].columns[0]: name})
                editor.put(table, editor.original[table].get((name,), blank))


def follow_periods(editor: Editor) -> None:
    """Rules and closures go on meaning the same periods, though those are numbered anew."""
    if not any(edit.table == "periods" for edit in editor.edits()):
        return
    old, new = periods_of(editor.original), periods_of(editor.data())
    if not (old[0].start and new[0].start):
        return
    positions = CalendarChange(old, new).positions
    for table, column in (("rules", "value"), ("rooms", "unavailable")):
        schema = SCHEMAS[table]
        for key, original in editor.original[table].items():
            cells, row = schema.cells(original), editor.get(table, key)
            is_timed = table == "rooms" or RULE_KINDS[cells["rule"]].names_periods
            # A cell that these same edits change is meant for the new periods already.
            if row and is_timed and schema.cells(row)[column] == cells[column]:
                items = when_items(cells[column])
                carried = [_carried(item, old, new, positions) for item in items]
                if carried != items:
                    editor.put(table, schema.changed(row, {column: ";".join(carried)}))


def _carried(item: str, old: Sequence[Period], new: Sequence[Period], positions: list[int]) -> str:
    """The item itself if it still holds, or else the dates and times of its periods."""
    before, now = _named(item, old), _named(item, new)
    after = {positions[period] for period in before}
    # "Fri" takes in a new period on a Friday, and lets go of one that is removed.
    still_holds = now == after if PERIOD_NUMBERS.fullmatch(item) else now >= after - {GONE}
    if still_holds or not before:
        return item
    periods = (old[n] if positions[n] == GONE else new[positions[n]] for n in sorted(before))
    return ";".join(f"{period.start:%Y-%m-%d %H:%M}" for period in periods)


def _named(item: str, periods: Sequence[Period]) -> set[int]:
    with suppress(InputError):
        return set() if SIZE.fullmatch(item) else set(read_when(item, periods))
    return set()
