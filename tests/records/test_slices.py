from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import pairwise

import pytest

from solver import Timetable, score
from solver.model.rooms import Room
from store.db.tables import State
from store.errors import ConflictError
from store.queue import slices
from store.queue.history import MOST_POINTS, with_point
from store.records import runs
from tests.records.conftest import PROBLEM, news

POOR, GOOD, CLASHING = Timetable((0, 1, 2)), Timetable((0, 3, 0)), Timetable((0, 0, 0))


@pytest.fixture
def claim(session, run):
    def claim_run(seconds=60):
        session.flush()
        session.refresh(run)
        return slices.claim(session, run.id, run.token, "worker", seconds)

    return claim_run


def test_of_many_copies_of_a_message_one_claims_the_run(database, session, run):
    session.commit()

    def try_claim(worker):
        with database.transaction() as own:
            return slices.claim(own, run.id, 0, f"worker {worker}", 60)

    with ThreadPoolExecutor(6) as pool:
        assert [lease.token for lease in pool.map(try_claim, range(6)) if lease] == [1]


def test_a_run_goes_slice_by_slice_and_keeps_two_checkpoints(session, run, claim):
    states = [
        slices.release(session, claim(), news(GOOD, share), str(share).encode())
        for share in (0.3, 0.6, 1)
    ]
    assert states == [State.QUEUED, State.QUEUED, State.FINISHED]
    assert slices.checkpoints_of(session, run.id) == [b"1", b"0.6"]
    assert claim() is None


def test_a_best_that_was_scored_without_rooms_gives_way(session, run, claim):
    lease, seated = claim(), score(replace(PROBLEM, rooms=(Room("Hall", 9),)), POOR)
    slices.report(session, lease, news(GOOD))
    slices.report(session, lease, replace(news(POOR), score=seated))
    assert run.cost == seated.cost > news(GOOD).score.cost


def test_a_worse_score_with_one_more_part_does_not_replace_the_best(session, run, claim):
    lease, poor = claim(), news(POOR)
    slices.report(session, lease, news(GOOD))
    overrunning = replace(poor.score, hard=poor.score.hard | {"duration": 1})
    slices.report(session, lease, replace(poor, score=overrunning))
    assert (run.violations, run.cost) == (0, news(GOOD).score.cost)


def test_the_best_timetable_only_improves(session, run, claim):
    lease, kept = claim(), []
    for timetable in (CLASHING, POOR, GOOD, POOR, CLASHING):
        slices.report(session, lease, news(timetable))
        kept.append(runs.timetable_of(run))
    assert kept == [CLASHING, POOR, GOOD, GOOD, GOOD]


def test_a_worker_that_lost_its_lease_changes_nothing(session, run, claim):
    lost = claim(seconds=-1)
    assert slices.recover_expired(session) == [run]
    for _ in ("before the next claim", "after it"):
        assert not slices.report(session, lost, news(GOOD))
        assert slices.release(session, lost, news(GOOD, 1), b"late") is None
        slices.fail(session, lost, "late")
        claim()
    assert (run.state, run.cost, slices.checkpoints_of(session, run.id)) == (
        State.RUNNING,
        None,
        [],
    )
    assert slices.recover_expired(session) == []


def test_three_dead_slices_in_a_row_fail_the_run(session, run, claim):
    def die():
        claim(seconds=-1)
        slices.recover_expired(session)
        return run.state

    assert [die(), die()] == [State.QUEUED] * 2
    slices.release(session, claim(), news(GOOD), b"")
    assert [die(), die(), die()] == [State.QUEUED, State.QUEUED, State.FAILED]
    assert "died 3 times" in run.error


def test_cancelling_keeps_the_timetable_that_the_user_saw(session, run, claim):
    lease = claim()
    slices.report(session, lease, news(POOR))
    runs.cancel(session, run)
    assert not slices.report(session, lease, news(GOOD))
    assert slices.release(session, lease, news(GOOD), b"") == State.CANCELLED
    assert runs.timetable_of(run) == POOR
    with pytest.raises(ConflictError, match="it is cancelled"):
        runs.resume(session, run)


def test_a_resumed_run_never_has_two_slices(session, run, claim):
    lease = claim()
    runs.pause(session, run)
    runs.resume(session, run)
    assert claim() is None
    runs.pause(session, run)
    assert slices.release(session, lease, news(GOOD), b"saved") == State.PAUSED
    assert claim() is None
    runs.resume(session, run)
    assert claim().token == lease.token + 1


def test_the_history_of_a_long_run_is_bounded_and_covers_all_of_it():
    history = []
    for second in range(0, 8 * 3600, 5):
        history = with_point(history, second, 0, 10**6 - second)
    times = [point[0] for point in history]
    assert len(history) == MOST_POINTS
    assert (times[0], times[-1]) == (0, 8 * 3600 - 5)
    assert max(b - a for a, b in pairwise(times)) < 3 * 8 * 3600 / MOST_POINTS


def test_the_history_follows_the_search_while_its_best_stands(session, run, claim):
    lease = claim()
    slices.report(session, lease, news(GOOD, 0.25, current_cost=70))
    slices.report(session, lease, news(POOR, 0.5, current_cost=50))
    assert run.history == [[15, 0, 8, 8, 70], [30, 0, 8, 8, 50]]


def test_more_time_goes_on_from_the_checkpoint(session, run, claim):
    with pytest.raises(ConflictError, match="Wait until it ends"):
        runs.extend(session, run, 30)
    slices.release(session, claim(), news(GOOD, 1), b"end")
    runs.extend(session, run, 180)
    assert (run.state, run.seconds_limit, run.progress) == (State.QUEUED, 240, 0.25)
    assert slices.checkpoints_of(session, run.id) == [b"end"]


def test_a_slice_that_cannot_be_saved_is_not_counted_as_dead(session, run, claim):
    for _ in range(5):
        slices.abandon(session, claim())
    assert (run.state, run.dead_slices) == (State.QUEUED, 0)
