"""How much of the slots each person has had lately."""

from math import inf, log2

from sqlalchemy.orm import Session

from store.db.clock import read_clock
from store.db.tables import Run, User
from store.timing import USAGE_HALF_LIFE_SECONDS


def faded(usage: float, age: float) -> float:
    return float(usage * 0.5 ** (max(0.0, age) / USAGE_HALF_LIFE_SECONDS))


def usage_rank(usage: float, usage_at: float) -> float:
    """Orders people as their faded usage does, at any later moment."""
    return log2(usage) + usage_at / USAGE_HALF_LIFE_SECONDS if usage > 0 else -inf


def charge_for_turn(session: Session, run: Run) -> None:
    now = read_clock(session)
    # A slice that died in an outage is found late, and the outage is nobody's use.
    took = min(now - (run.last_turn_at or now), USAGE_HALF_LIFE_SECONDS)
    owner = session.get_one(User, run.owner_id, populate_existing=True)
    owner.usage, owner.usage_at = faded(owner.usage, now - owner.usage_at) + took, now
