"""Changes to stored records that the pages and the API both make."""

import logging

from dashboard.web.context import db, me
from solver.read.cells.values import search_seconds
from store.db.tables import Batch, Run
from store.people.access import find_batch, find_run
from store.records import batches, runs

log = logging.getLogger("examplan.dashboard")


def control_run(run_id: int, action: str) -> Run:
    run = find_run(db(), me(), run_id, to_change=True)
    runs.CONTROLS[action](db(), run)
    commit("run", run_id, action)
    return run


def extend_run(run_id: int, time: object) -> Run:
    run = find_run(db(), me(), run_id, to_change=True)
    runs.extend(db(), run, search_seconds(time))
    commit("run", run_id, "more time")
    return run


def delete_run(run_id: int) -> None:
    runs.delete_run(db(), find_run(db(), me(), run_id, to_change=True))
    commit("run", run_id, "delete")


def control_batch(batch_id: int, action: str) -> Batch:
    batch = find_batch(db(), me(), batch_id, to_change=True)
    batches.control(db(), batch, action)
    commit("batch", batch_id, action)
    return batch


def delete_batch(batch_id: int) -> None:
    batches.delete_batch(db(), find_batch(db(), me(), batch_id, to_change=True))
    commit("batch", batch_id, "delete")


def commit(kind: str, key: int, change: str) -> None:
    db().commit()
    log.info("%s=%d %s, by %s", kind, key, change, me().name)
