"""Reading what a link shows from its prepared parts, without loading the problem."""

from functools import lru_cache
from threading import Lock

from sqlalchemy.exc import IntegrityError

from dashboard.actions.timetable_view import view_of
from dashboard.web.context import db
from solver.editing.own_changes import OwnExam
from solver.export.public_days import PublicDay
from solver.season.prepared import PUBLIC_PART, Outline, name_hash, prepare, read_own, read_public
from store.db.tables import Version
from store.errors import ConflictError
from store.records.prepared_parts import find_part, store_parts

PUBLIC_PAGES_KEPT = 32

_preparing = Lock()


def own_part(version_id: int, student: str) -> tuple[Outline, list[OwnExam]]:
    return read_own(_part(version_id, name_hash(student)), student)


@lru_cache(PUBLIC_PAGES_KEPT)
def public_part(version_id: int, made_at: float) -> tuple[Outline, list[PublicDay]]:
    """A restore may give an id to another version, which `made_at` tells apart."""
    return read_public(_part(version_id, PUBLIC_PART))


def _part(version_id: int, hashed: int) -> bytes:
    return find_part(db(), version_id, hashed) or _prepared_late(version_id, hashed)


def _prepared_late(version_id: int, hashed: int) -> bytes:
    """Once, after an upgrade or a restore."""
    with _preparing:
        if not find_part(db(), version_id, hashed):
            view = view_of(db().get_one(Version, version_id))
            try:
                store_parts(db(), version_id, prepare(view.problem, view.timetable))
                db().commit()
            except IntegrityError:  # another dashboard was first
                db().rollback()
    if not (part := find_part(db(), version_id, hashed)):
        raise ConflictError("The timetable is being replaced at this moment. Reload the page.")
    return part
