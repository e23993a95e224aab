"""What is published: the secret in the address is all that anyone needs."""

import secrets
import time
from collections.abc import Callable
from datetime import UTC, datetime
from zlib import crc32
from zoneinfo import ZoneInfo

from flask import Blueprint, Response, render_template, request

from dashboard.actions.published import own_part, public_part
from dashboard.web.context import db, services
from dashboard.web.security import public
from solver import InputError
from solver.editing.own_changes import own_changes
from solver.export.public_days import PublicDay, days_with
from solver.export.timetable_ics import MEDIA_TYPE, NEEDS_DATES, CalendarEntry, calendar_bytes
from solver.season.prepared import Outline
from store.records.publications import Shown, shown_at

MOST_EXAMS_AT_ONCE = 80
MOMENT = "%-d %b %Y %H:%M"
# Part of every ETag, so that no visitor keeps a page from before an upgrade.
THIS_START = secrets.token_hex(4)

blueprint = Blueprint("published", __name__)


@blueprint.after_request
def keep_from_search_engines(response: Response) -> Response:
    response.headers["X-Robots-Tag"] = "noindex"
    return response


@blueprint.app_template_global()
def is_for_students() -> bool:
    """Such a page must not lead to the staff's sign-in. A mangled link has no route to go by."""
    return request.path.split("/")[1] in ("published", "student")


@blueprint.get("/published/<secret>")
@public
def everyone(secret: str) -> Response:
    return _unless_unchanged(shown_at(db(), secret, is_own=False), _public_page)


@blueprint.get("/student/<secret>")
@public
def student(secret: str) -> Response:
    return _unless_unchanged(shown_at(db(), secret, is_own=True), _own_page)


@blueprint.get("/student/<secret>/calendar.ics")
@public
def feed(secret: str) -> Response:
    return _unless_unchanged(shown_at(db(), secret, is_own=True), _calendar, MEDIA_TYPE)


def _unless_unchanged(
    shown: Shown, write: Callable[[Shown], str | bytes], media_type: str = "text/html"
) -> Response:
    tag = f"{THIS_START}-{shown.revision}-{crc32(ascii(shown).encode()):x}"
    modified = datetime.fromtimestamp(int(shown.updated_at), UTC)
    # Only the very date counts, since a restore can bring back an earlier timetable.
    is_unchanged = (
        request.if_none_match.contains_weak(tag)
        if request.if_none_match
        else request.if_modified_since == modified
    )
    response = Response(status=304) if is_unchanged else Response(write(shown), mimetype=media_type)
    response.set_etag(tag, weak=True)
    if time.time() > shown.updated_at + 1:  # until then, another update could have the same date
        response.last_modified = modified
    response.headers["Cache-Control"] = "private, no-cache"
    return response


def _public_page(shown: Shown) -> str:
    outline, all_days = public_part(shown.version_id, shown.made_at)
    days = days_with(all_days, text := request.args.get("q", "").strip())
    listed = _days_to_list(days, request.args.get("day", ""))
    return _page("published", shown, outline, text=text, days=days, listed=listed)


def _days_to_list(days: list[PublicDay], wanted: str) -> list[PublicDay]:
    """A long timetable waits for a search or the choice of a day."""
    if chosen := [day for day in days if day.key == wanted]:
        return chosen
    is_short = len(days) == 1 or sum(len(day.exams) for day in days) <= MOST_EXAMS_AT_ONCE
    return days if is_short or wanted == "all" else []


def _own_page(shown: Shown) -> str:
    (outline, exams), changes = own_part(shown.version_id, shown.student), None
    if shown.earlier_id:
        changes = own_changes(own_part(shown.earlier_id, shown.student)[1], exams)
    return _page("own", shown, outline, exams=exams, changes=changes)


def _page(name: str, shown: Shown, outline: Outline, **more: object) -> str:
    zone = ZoneInfo(outline.time_zone) if outline.time_zone else services().config.hours.zone
    made, now, updated = (
        datetime.fromtimestamp(each, zone)
        for each in (shown.made_at, time.time(), shown.updated_at)
    )
    stamp = f"Version {shown.version_id} of {made:{MOMENT}} · fetched {now:{MOMENT}}"
    return render_template(
        f"published/{name}.html",
        shown=shown,
        outline=outline,
        updated=f"{updated:%-d %b %H:%M}",
        stamp=stamp,
        **more,
    )


def _calendar(shown: Shown) -> bytes:
    outline, exams = own_part(shown.version_id, shown.student)
    if not outline.span:
        raise InputError(f"calendar.ics: {NEEDS_DATES} Use your page instead.")
    entries = (
        CalendarEntry(
            f"{shown.event_seed} {shown.student} {min(exam.keys)}",
            *(exam.start, exam.end),
            f"{exam.name} {exam.title}".strip(),
            f"With {exam.extra_minutes} minutes of extra time" if exam.extra_minutes else "",
            exam.room,
        )
        for exam in exams
        if exam.start and exam.end
    )
    stamp = datetime.fromtimestamp(shown.updated_at, UTC)
    return calendar_bytes(shown.title, outline.span, entries, stamp, shown.revision, is_feed=True)
