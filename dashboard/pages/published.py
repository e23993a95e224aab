"""What is published: the secret in the address is all that anyone needs."""

from datetime import UTC, datetime

from flask import Blueprint, Response, render_template, request

from dashboard.actions.timetable_view import TimetableView, view_of
from dashboard.web.context import db
from dashboard.web.security import public
from solver import InputError
from solver.editing.grid import own_timetable, student_called
from solver.editing.own_changes import own_changes, own_exams
from solver.export.listing import StudentRow
from solver.export.public_days import PublicDay, public_days
from solver.export.registry import timetable_format
from solver.export.timetable_ics import CalendarEntry, calendar_bytes
from solver.model.sittings import Sitting
from store.db.tables import Publication, Version
from store.records.publications import link_by_secret, publication_by_secret

MOST_EXAMS_AT_ONCE = 80

blueprint = Blueprint("published", __name__)


@blueprint.after_request
def keep_from_search_engines(response: Response) -> Response:
    response.headers["X-Robots-Tag"] = "noindex"
    return response


@blueprint.app_template_global()
def is_for_students() -> bool:
    """Such a page must not lead to the staff's sign-in. A mangled link has no route to go by."""
    return request.path.split("/")[1] in ("published", "student")


@blueprint.app_template_global()
def last_update(publication: Publication, view: TimetableView) -> str:
    return f"{view.local_time(publication.updated_at):%-d %b %H:%M}"


@blueprint.get("/published/<secret>")
@public
def everyone(secret: str) -> str:
    publication = publication_by_secret(db(), secret)
    view, text = view_of(publication.version), request.args.get("q", "").strip()
    days = public_days(view.problem, view.timetable, text)
    return render_template(
        "published/published.html",
        publication=publication,
        view=view,
        text=text,
        days=days,
        shown=_days_to_show(days, request.args.get("day", "")),
    )


def _days_to_show(days: list[PublicDay], wanted: str) -> list[PublicDay]:
    """A long timetable waits for a search or the choice of a day."""
    if chosen := [day for day in days if day.key == wanted]:
        return chosen
    is_short = len(days) == 1 or sum(len(day.exams) for day in days) <= MOST_EXAMS_AT_ONCE
    return days if is_short or wanted == "all" else []


@blueprint.get("/student/<secret>")
@public
def student(secret: str) -> str:
    link = link_by_secret(db(), secret)
    view, earlier = view_of(link.publication.version), _earlier_view(link.publication)
    exams = own_exams(view.problem, _own_rows(view, link.student))
    changes = None
    if earlier:
        changes = own_changes(own_exams(earlier.problem, _own_rows(earlier, link.student)), exams)
    return render_template("published/own.html", link=link, view=view, exams=exams, changes=changes)


def _earlier_view(publication: Publication) -> TimetableView | None:
    """In an unrelated problem, the same name may be another student's."""
    earlier = db().get(Version, publication.previous_id) if publication.previous_id else None
    if earlier and earlier.instance.first_id == publication.version.instance.first_id:
        return view_of(earlier)
    return None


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
