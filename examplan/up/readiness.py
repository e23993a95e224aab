"""Waiting until the server works, and saying what does not."""

import json
from collections.abc import Callable
from http.client import HTTPConnection, HTTPException
from time import monotonic, sleep
from urllib.parse import urlsplit

from store.db.database import Database
from store.queue.health import FAULTS, MAIL_UNCHECKED, Health, mail_trouble

POLL_SECONDS = 0.1
# The first start compiles. Redis and the mail server have no such excuse.
SLOW_START_SECONDS = 90
PATIENCE_SECONDS = {"broker": 10, "delivery": 20, "mail": 3}
# A dashboard that finds Redis frozen answers after two seconds.
ANSWER_SECONDS = 5


def faults_after_start(address: str, database: Database, is_over: Callable[[], bool]) -> list[str]:
    """Returns as soon as everything works, or something clearly does not."""
    began = monotonic()
    failing_since: dict[str, float] = {}
    while True:
        health, now = _ask(address, database), monotonic()
        awaited = _awaited(health)
        failing_since = {name: failing_since.get(name, now) for name in awaited}
        is_hopeless = any(
            now - since > PATIENCE_SECONDS.get(name, SLOW_START_SECONDS)
            for name, since in failing_since.items()
        )
        if not awaited or is_hopeless or now - began > SLOW_START_SECONDS or is_over():
            return _sentences(health)
        sleep(POLL_SECONDS)


def _awaited(health: Health | None) -> list[str]:
    if health is None:
        return ["dashboard"]
    if not health.can_search:
        return [name for name in health.causes if name != "mail"]
    return ["mail"] if health.mail_trouble == MAIL_UNCHECKED else []


def _sentences(health: Health | None) -> list[str]:
    if health is None:
        return ["The dashboard does not answer. The lines above may say why."]
    # Without Redis, a worker does not report at all.
    causes = [name for name in health.causes if name != "worker" or health.checks["broker"]]
    return [f"{FAULTS[name].what} {FAULTS[name].cure or health.mail_trouble}" for name in causes]


def _ask(address: str, database: Database) -> Health | None:
    connection = HTTPConnection(urlsplit(address).netloc, timeout=ANSWER_SECONDS)
    try:
        connection.request("GET", "/healthz")
        checks = json.load(connection.getresponse())
    except (OSError, HTTPException, ValueError):
        return None
    finally:
        connection.close()
    if checks.get("mail", True) or not checks["database"]:
        return Health(checks)
    with database.transaction() as session:
        trouble = mail_trouble(session)
    return Health(checks | {"mail": not trouble}, trouble)
