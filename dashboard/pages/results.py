"""Views of one timetable: its calendar, who is affected, a student, and its rooms."""

from functools import partial

from flask import Blueprint, render_template, request

from dashboard.actions.drafts import Draft
from dashboard.actions.timetable_view import SOURCE, find_shown
from dashboard.web.context import db
from solver import report
from solver.costs.registry import PARTS
from solver.editing.grid import own_timetable, student_called
from solver.export.door_lists import door_lists
from solver.export.listing import hours_of, period_label, times_of
from solver.export.room_use import room_use
from solver.model.sittings import Sittings
from solver.scoring.report import HARDSHIPS
from store.db.tables import Version
from store.records.versions import latest_after

blueprint = Blueprint("results", __name__, url_prefix=SOURCE)


@blueprint.get("/grid")
def grid(kind: str, key: int) -> str:
    draft = Draft(shown := find_shown(kind, key))
    latest = latest_after(db(), shown.record) if isinstance(shown.record, Version) else None
    titles = {name: part.title for name, part in PARTS.items()} | HARDSHIPS
    content = {"grid": draft.grid(), "titles": titles, "hardships": list(HARDSHIPS)}
    return render_template(
        "timetables/grid.html", shown=shown, content=content, burdens=draft.burdens(), latest=latest
    )


@blueprint.get("/student")
def student(kind: str, key: int) -> str:
    shown = find_shown(kind, key)
    position = student_called(shown.problem, request.args.get("name", ""))
    rows = [row for _, row in own_timetable(shown.problem, shown.timetable, position)]
    return render_template(
        "timetables/student.html", shown=shown, student=shown.problem.students[position], rows=rows
    )


@blueprint.get("/report")
def who_is_affected(kind: str, key: int) -> str:
    shown = find_shown(kind, key)
    found, times = report(shown.problem, shown.timetable), partial(times_of, shown.problem)
    return render_template("timetables/report.html", shown=shown, report=found, times_of=times)


@blueprint.get("/rooms")
def rooms(kind: str, key: int) -> str:
    shown = find_shown(kind, key)
    used, when = room_use(shown.problem, shown.timetable), partial(period_label, shown.problem)
    return render_template("timetables/rooms.html", shown=shown, rooms=used, when=when)


@blueprint.get("/doors")
def doors(kind: str, key: int) -> str:
    """Of one period, and perhaps one room. Both count from 1."""
    shown = find_shown(kind, key)
    problem, periods = shown.problem, shown.timetable.periods
    period, room = request.args.get("period", 1, int) - 1, request.args.get("room", 0, int) - 1
    sittings = Sittings(problem, periods).of_exam
    exams = [n for n, each in enumerate(sittings) if each.first <= period <= each.last]
    lists = door_lists(problem, shown.timetable, exams if problem.rooms else ())
    return render_template(
        "timetables/doors.html",
        shown=shown,
        lists=[each for each in lists if room in (-1, each.room)],
        when=partial(period_label, problem),
        hours_of=lambda exam: hours_of(sittings[exam]),
    )
