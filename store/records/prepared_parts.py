"""The prepared parts of the versions that publications show, or showed last."""

from collections.abc import Mapping

from sqlalchemy import bindparam, delete, insert, select
from sqlalchemy.orm import Session

from solver.season.prepared import FORMAT
from store.db.tables import PreparedPart, Publication

PART_FOR_HASH = (
    select(PreparedPart.data)
    .where(PreparedPart.version_id == bindparam("version"), PreparedPart.format == FORMAT)
    .where(PreparedPart.least_hash <= bindparam("hash"))
    .order_by(PreparedPart.least_hash.desc())
    .limit(1)
)


def find_part(session: Session, version_id: int, hashed: int) -> bytes | None:
    """None if the version is not prepared."""
    return session.connection().scalar(PART_FOR_HASH, {"version": version_id, "hash": hashed})


def store_parts(session: Session, version_id: int, parts: Mapping[int, bytes]) -> None:
    session.execute(delete(PreparedPart).where(PreparedPart.version_id == version_id))
    rows = [
        {"version_id": version_id, "format": FORMAT, "least_hash": least, "data": data}
        for least, data in parts.items()
    ]
    session.execute(insert(PreparedPart), rows)


def drop_unshown_parts(session: Session) -> None:
    earlier = select(Publication.previous_id).where(Publication.previous_id.is_not(None))
    shown = select(Publication.version_id).union(earlier)
    session.execute(delete(PreparedPart).where(PreparedPart.version_id.not_in(shown)))
