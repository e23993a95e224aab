"""What is published: the secret in the address is all that anyone needs."""

from collections import defaultdict
from datetime import UTC, datetime

from flask import Blueprint, Response, render_template, request

from dashboard.actions.timetable_view import TimetableView, view_of
from dashboard.web.context import db
from dashboard.web.security import public
from solver import InputError
from solver.editing.grid import own_timetable, student_called
from solver.export.listing import StudentRow, day_label, hours_of
from solver.export.registry import timetable_format
from solver.export.timetable_ics import CalendarEntry, calendar_bytes
from solver.model.sittings import Sitting, Sittings
from store.records.publications import link_by_secret, publication_by_secret

blueprint = Blueprint("published", __name__)


@blueprint.after_request
def keep_from_search_engines(response: Response) -> Response:
    response.headers["X-Robots-Tag"] = "noindex"
    return response


@blueprint.get("/published/<secret>")
@public
def everyone(secret: str) -> str:
    """Without numbers of students or the groups' rooms, which could tell who is in a group."""
    publication = publication_by_secret(db(), secret)
    view, wanted = (
        view_of(publication.version),
        request.args.get("q", "").casefold().replace(" ", ""),
    )
    problem, days = view.problem, defaultdict(list)
    sittings = Sittings(problem, view.timetable.periods).of_exam
    for sitting in sorted(
        sittings, key=lambda each: (each.first, problem.exams[each.exams[0]].name)
    ):
        (index,) = sitting.exams
        exam, shares = problem.exams[index], view.timetable.rooms[index] if problem.rooms else ()
        rooms = [problem.rooms[n].address for n, _ in shares if not problem.rooms[n].groups]
        if wanted in "\n".join((exam.name, exam.title, exam.department, *rooms)).casefold().replace(
            " ", ""
        ):
            hours = hours_of(sitting) or f"Period {sitting.first + 1}"
            days[day_label(problem.periods[sitting.first])].append((hours, exam, rooms))
    return render_template(
        "published/published.html", publication=publication, problem=problem, days=days
    )


@blueprint.get("/student/<secret>")
@public
def student(secret: str) -> str:
    link = link_by_secret(db(), secret)
    view = view_of(link.publication.version)
    rows = [row for _, row in _own_rows(view, link.student)]
    return render_template("published/own.html", link=link, problem=view.problem, rows=rows)


@blueprint.get("/student/<secret>/calendar.ics")
@public
def feed(secret: str) -> Response:
    link = link_by_secret(db(), secret)
    publication, view = link.publication, view_of(link.publication.version)
    media_type = timetable_format("calendar.ics", view.problem).media_type
    entries = (
        CalendarEntry(
            f"{publication.event_seed} {link.student} {_stable_name(view, sitting)}",
            sitting,
            f"{row.exam} {row.title}".strip(),
            f"With {row.extra_minutes} minutes of extra time" if row.extra_minutes else "",
            row.room,
            row.extra_minutes or 0,
        )
        for sitting, row in _own_rows(view, link.student)
    )
    stamp = datetime.fromtimestamp(publication.updated_at, UTC)
    data = calendar_bytes(view.problem, publication.title, entries, stamp, publication.revision)
    return Response(data, mimetype=media_type)


def _stable_name(view: TimetableView, sitting: Sitting) -> str:
    return min(view.problem.exams[exam].name.casefold().replace(" ", "") for exam in sitting.exams)


def _own_rows(view: TimetableView, name: str) -> list[tuple[Sitting, StudentRow]]:
    try:
        return own_timetable(view.problem, view.timetable, student_called(view.problem, name))
    except InputError:  # they have left since they got the link
        return []
