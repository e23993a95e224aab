"""A run with several jobs, on the database."""

from dataclasses import replace

import pytest
from sqlalchemy import func, select

from solver import Settings, Timetable
from store.config import Config
from store.db.clock import read_clock
from store.db.tables import Run, State
from store.errors import ConflictError
from store.hours import Hours
from store.people.access import visible_runs
from store.queue import deadlines, slices, teams, turns, workers
from store.queue.forecast import forecast_runs
from store.queue.overview import read_overview
from store.queue.schedule import Schedule
from store.records import runs
from tests.records.conftest import news

GOOD, POOR = Timetable((0, 3, 0)), Timetable((0, 1, 0))


@pytest.fixture
def team(session, user, instance):
    workers.beat(session, "worker", 2)
    return runs.add_run(session, user, instance, runs.Order(Settings(seconds=60, jobs=3)))


def take_turn(session, job_id, report):
    lease = slices.claim(session, job_id, session.get(Run, job_id).token, "worker", 60)
    slices.release(session, lease, report, b"")


def test_only_the_run_is_listed_and_only_its_jobs_take_slots(session, user, team, tmp_path):
    assert session.scalars(visible_runs(user)).all() == [team]
    assert read_overview(session).runs[State.QUEUED] == 1
    assert forecast_runs(session, Config(tmp_path, ""), [team.id])[team.id].place == 1
    assert turns.take_next(session, Hours()) == [(2, 0), (3, 0)]
    assert len({job.seed for job in teams.jobs_of(session, team.id)}) == 3


def test_jobs_keep_in_step_when_there_are_fewer_slots(session, team):
    take_turn(session, 2, news(POOR))
    assert turns.take_next(session, Hours()) == [(3, 0), (4, 0)]


def test_the_run_has_its_jobs_best_and_ends_with_the_last(session, team):
    take_turn(session, 2, news(GOOD, 1))
    take_turn(session, 3, news(POOR, 1))
    assert (team.state, team.progress) == (State.QUEUED, pytest.approx(2 / 3))
    take_turn(session, 4, news(POOR, 1))
    session.flush()
    assert (team.state, team.progress, team.seconds) == (State.FINISHED, 1, 60)
    assert (runs.timetable_of(team), team.ended_at is None) == (GOOD, False)


def test_the_runs_current_cost_is_the_mean_of_the_jobs_that_tell_theirs(session, team):
    take_turn(session, 2, news(GOOD, current_cost=70))
    take_turn(session, 3, news(POOR, current_cost=50))
    assert team.history == [[10, 0, 8, 8, 70], [20, 0, 8, 8, 60]]
    session.get(Run, 2).history = [[30, 0, 8, 8]]  # as an earlier release wrote it
    take_turn(session, 4, news(POOR, current_cost=30))
    assert team.history[-1] == [30, 0, 8, 8, 40]


def test_a_job_hears_the_others_but_not_itself(session, team):
    for job_id in (2, 3):
        take_turn(session, job_id, replace(news(POOR), shared_best={"from": job_id}))
    assert teams.shared_bests_for(session, session.get(Run, 2)) == [{"from": 3}]


def test_controls_reach_every_job(session, team):
    take_turn(session, 2, news(GOOD, 1))
    for control, state in (
        (runs.pause, "paused"),
        (runs.resume, "queued"),
        (runs.cancel, "cancelled"),
    ):
        control(session, team)
        states = [job.state for job in teams.jobs_of(session, team.id)]
        assert (team.state, states) == (state, ["finished", state, state])
    runs.extend(session, team, 30)
    assert [job.seconds_limit for job in teams.jobs_of(session, team.id)] == [90, 30, 30]
    with pytest.raises(ConflictError, match="it is queued"):
        runs.extend(session, team, 30)
    runs.delete_run(session, team)
    assert session.scalar(select(func.count(Run.id))) == 0


def test_the_run_fails_only_if_every_job_does(session, team):
    for job_id in (2, 3, 4):
        assert team.state != State.FAILED
        slices.fail(session, slices.claim(session, job_id, 0, "worker", 60), "No memory.")
    assert (team.state, team.error) == (State.FAILED, "No memory.")


def test_a_deadline_is_shared_between_the_jobs(session, user, instance):
    workers.beat(session, "worker", 2)
    start = read_clock(session) + 3600
    schedule = Schedule(start_at=start, finish_by=start + 8000 + deadlines.MOST_MARGIN)
    team = runs.add_run(
        session, user, instance, runs.Order(Settings(seconds=1e6, jobs=4), schedule)
    )
    deadlines.share_out_time(session, Hours())
    assert team.seconds_limit == pytest.approx(4000)
