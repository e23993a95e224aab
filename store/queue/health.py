"""Whether each link of the path from a new run to its e-mail holds."""

from dataclasses import dataclass
from typing import NamedTuple

from sqlalchemy.orm import Session

from store.queue import delivery, workers


class Fault(NamedTuple):
    what: str
    cure: str = ""  # for whoever keeps the server


MAIL_UNCHECKED = "The mail server has not answered yet."
# In the order of the path. The cure for mail comes with the trouble that the scheduler reports.
FAULTS = {
    "database": Fault("The database does not answer.", "Check EXAMPLAN_DATABASE_URL and the disk."),
    "broker": Fault("Redis does not answer.", "Read the log, and check any EXAMPLAN_REDIS_URL."),
    "scheduler": Fault("No scheduler is alive.", "Start one, or read its log."),
    "worker": Fault("No worker is alive.", "Start one, or read its log."),
    "delivery": Fault(
        "No message from the scheduler reaches a worker.",
        "Check that they have the same EXAMPLAN_REDIS_URL, and read their logs.",
    ),
    "mail": Fault("E-mail cannot be sent."),
}
NEEDED_FOR_DELIVERY = ("database", "broker", "scheduler", "worker")


@dataclass(frozen=True)
class Health:
    checks: dict[str, bool]  # by the keys of FAULTS; without "mail" if none is to be sent
    mail_trouble: str = ""  # may name hosts and addresses

    @property
    def can_search(self) -> bool:
        return all(holds for name, holds in self.checks.items() if name != "mail")

    @property
    def causes(self) -> list[str]:
        """The checks that fail, but for one that only follows from another."""
        failed = [name for name in FAULTS if not self.checks.get(name, True)]
        if "database" in failed:
            return [name for name in failed if name in ("database", "broker")]
        is_explained = any(name in failed for name in NEEDED_FOR_DELIVERY)
        return [name for name in failed if not (name == "delivery" and is_explained)]


def read_health(session: Session, *, has_broker: bool, wants_mail: bool) -> Health:
    checks = {
        "database": True,
        "broker": has_broker,
        "scheduler": bool(workers.live_schedulers(session)),
        "worker": bool(workers.live_workers(session)),
        "delivery": delivery.is_proved(session),
    }
    if not wants_mail:
        return Health(checks)
    trouble = mail_trouble(session)
    return Health(checks | {"mail": not trouble}, trouble)


def without_database(*, has_broker: bool, wants_mail: bool) -> Health:
    names = (name for name in FAULTS if wants_mail or name != "mail")
    return Health(dict.fromkeys(names, False) | {"broker": has_broker})


def mail_trouble(session: Session) -> str:
    """Empty if mail works."""
    schedulers = workers.live_schedulers(session)
    reports = [each.mail_trouble for each in schedulers if each.mail_trouble is not None]
    if reports:
        return next(filter(None, reports), "")
    if schedulers:
        return "The scheduler knows no mail server. Give it EXAMPLAN_SMTP_URL too."
    return "The scheduler sends it, and none is alive."
