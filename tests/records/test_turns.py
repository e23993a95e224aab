"""Publishing and deadlines, on the database."""

import pytest
from sqlalchemy import update

from solver import Settings
from store.db.clock import read_clock
from store.db.tables import Run, State, Worker
from store.hours import Hours
from store.people import accounts
from store.queue import deadlines, slices, turns, workers
from store.queue.schedule import Schedule
from store.records import batches, runs

HOURS = Hours()
HOUR = 3600


@pytest.fixture
def add(session, user, instance):
    def add_runs(count=1, owner=user, seconds=100 * HOUR, **schedule):
        batch = batches.add_batch(session, owner, "batch", wants_mail=False)
        order = runs.Order(Settings(seconds=seconds), Schedule(**schedule))
        return [runs.add_run(session, owner, instance, order, batch) for _ in range(count)]

    workers.beat(session, "worker", 2)
    return add_runs


def limits(session, planned):
    deadlines.share_out_time(session, HOURS)
    session.expire_all()
    return [run.seconds_limit for run in planned]


def test_only_free_slots_get_messages_and_a_lost_one_is_sent_again(session, add):
    add(5)
    assert turns.take_next(session, HOURS) == [(1, 0), (2, 0)]
    assert turns.take_next(session, HOURS) == []
    slices.claim(session, 1, 0, "worker", 60)
    session.execute(update(Run).values(dispatched_at=Run.dispatched_at - 60))
    assert turns.take_next(session, HOURS) == [(2, 0)]


def test_nothing_is_published_early_or_without_a_live_worker(session, add):
    add(start_at=read_clock(session) + HOUR)
    assert turns.take_next(session, HOURS) == []
    add()
    session.execute(update(Worker).values(seen_at=Worker.seen_at - 60))
    assert turns.take_next(session, HOURS) == []


def test_the_server_can_keep_long_runs_for_the_night(session, add):
    now = HOURS.local(read_clock(session))
    night = tuple(now.time().replace(hour=(now.hour + later) % 24) for later in (2, 3))
    add(seconds=2 * HOUR)
    add(seconds=HOUR)
    assert turns.take_next(session, Hours(night=night, long_run=HOUR)) == [(2, 0)]


def test_the_time_to_a_deadline_follows_workers_and_colleagues(session, add):
    start = read_clock(session) + HOUR
    planned = add(40, start_at=start, finish_by=start + 10 * HOUR + deadlines.MOST_MARGIN)
    assert limits(session, planned) == pytest.approx([1800] * 40)
    add(3, owner=accounts.add_user(session, "bob"))
    assert limits(session, planned) == pytest.approx([900] * 40)
    workers.beat(session, "another", 6)
    assert limits(session, planned) == pytest.approx([4500] * 40)  # Bob can use only 3 of 8


def test_a_run_gets_no_more_than_one_slot_or_its_own_ceiling(session, add):
    start = read_clock(session) + HOUR
    times = {"start_at": start, "finish_by": start + 10 * HOUR + deadlines.MOST_MARGIN}
    assert limits(session, add(**times)) == pytest.approx([10 * HOUR])
    assert limits(session, add(seconds=600, **times)) == pytest.approx([600])


def test_after_a_missed_deadline_every_run_still_ends_with_a_timetable(session, add):
    searched, untouched = add(2, finish_by=read_clock(session) - HOUR)
    searched.seconds = 100
    assert limits(session, [searched, untouched]) == [100.5, 0.5]
    assert (searched.state, untouched.state) == (State.QUEUED, State.QUEUED)
