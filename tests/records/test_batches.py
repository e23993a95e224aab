from sqlalchemy import func, select

from solver import Settings, Timetable
from store.db.tables import Batch, Checkpoint, Run, State, StoredProblem
from store.queue import slices
from store.records import batches, instances, runs
from tests.records.conftest import news

RESULTS = [Timetable((0, 0, 0)), Timetable((0, 1, 2)), Timetable((0, 3, 0))]


def test_a_batch_ranks_by_violations_then_cost_and_goes_with_its_instance(session, user, instance):
    batch = batches.add_batch(session, user, "night", wants_mail=False)
    for _ in range(4):
        runs.add_run(session, user, instance, runs.Order(Settings()), batch)
    for run_id, timetable in enumerate(RESULTS, start=2):
        slices.release(session, slices.claim(session, run_id, 0, "w", 60), news(timetable, 1), b"")
    assert [run.id for run in batches.ranked_runs(session, user, batch)] == [4, 3, 2, 1]
    (summary,) = batches.summaries(session, user, [batch])
    assert (summary.state, summary.progress, summary.best[0].id) == (State.QUEUED, 0.75, 4)

    instances.delete_instance(session, instance)
    for table in (StoredProblem, Run, Checkpoint, Batch):
        assert session.scalar(select(func.count()).select_from(table)) == 0
