"""Views of one timetable: its calendar, who is affected, a student, and its rooms."""

from functools import partial

from flask import Blueprint, render_template, request

from dashboard.actions.drafts import Draft
from dashboard.actions.timetable_view import SOURCE, find_view
from dashboard.web.context import db
from solver import report
from solver.costs.registry import PARTS
from solver.editing.grid import own_timetable, student_called
from solver.editing.own_changes import own_exams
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
    draft = Draft(view := find_view(kind, key))
    latest = latest_after(db(), view.record) if isinstance(view.record, Version) else None
    titles = {name: part.title for name, part in PARTS.items()} | HARDSHIPS
    content = {"grid": draft.grid(), "titles": titles, "hardships": list(HARDSHIPS)}
    return render_template(
        "timetables/grid.html", view=view, content=content, burdens=draft.burdens(), latest=latest
    )


@blueprint.get("/student")
def student(kind: str, key: int) -> str:
    view = find_view(kind, key)
    position = student_called(view.problem, request.args.get("name", ""))
    exams = own_exams(view.problem, own_timetable(view.problem, view.timetable, position))
    return render_template(
        "timetables/student.html", view=view, student=view.problem.students[position], exams=exams
    )


@blueprint.get("/report")
def who_is_affected(kind: str, key: int) -> str:
    view = find_view(kind, key)
    found, times = report(view.problem, view.timetable), partial(times_of, view.problem)
    return render_template("timetables/report.html", view=view, report=found, times_of=times)


@blueprint.get("/rooms")
def rooms(kind: str, key: int) -> str:
    view = find_view(kind, key)
    used, when = room_use(view.problem, view.timetable), partial(period_label, view.problem)
    return render_template("timetables/rooms.html", view=view, rooms=used, when=when)


@blueprint.get("/doors")
def doors(kind: str, key: int) -> str:
    """Of one period, and perhaps one room. Both count from 1."""
    view = find_view(kind, key)
    problem, periods = view.problem, view.timetable.periods
    period, room = request.args.get("period", 1, int) - 1, request.args.get("room", 0, int) - 1
    sittings = Sittings(problem, periods).of_exam
    exams = [n for n, each in enumerate(sittings) if each.first <= period <= each.last]
    lists = door_lists(problem, view.timetable, exams if problem.rooms else ())
    return render_template(
        "timetables/doors.html",
        view=view,
        lists=[each for each in lists if room in (-1, each.room)],
        when=partial(period_label, problem),
        hours_of=lambda exam: hours_of(sittings[exam]),
    )
