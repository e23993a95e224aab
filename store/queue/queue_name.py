"""The name of this server's queue in Redis, which other servers may be using too.

A fixed name would go along with every copy of the database. So each worker or scheduler that
starts makes up a newer name, and the others that use the same database follow it.
"""

import secrets

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from store.db.database import changed
from store.db.tables import Worker


def current(session: Session) -> str:
    """Empty until a worker or scheduler has started."""
    return max(filter(None, session.scalars(select(Worker.queue))), default="")


def make_newer(session: Session) -> str:
    """It sorts after the current name, and takes over with `agree`."""
    last = current(session)
    number = int(last.split("-")[1]) + 1 if last else 1
    return f"examplan-{number:010d}-{secrets.token_hex(8)}"


def agree(session: Session, part: str, known: str) -> str:
    """The newest name, counting the one that this part knows. Call it after the part's beat."""
    newest = max(known, current(session))
    changed(session, update(Worker).where(Worker.name == part).values(queue=newest))
    return newest
