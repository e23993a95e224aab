"""Runs through real Redis and real Celery workers."""

import re
from datetime import UTC, datetime, timedelta

import pytest

from benchmarks.local_server import wait_for
from solver import read_problem, score, solve
from solver.export.timetable_csv import write_csv
from tests.support.problems import EXAMPLE
from tests.support.servers import EXAMPLE_FILES

pytestmark = pytest.mark.xdist_group("shared server")


@pytest.fixture(scope="module")
def instance(server):
    return server.api.upload(EXAMPLE_FILES, name='Été "2027"\r\nX: y')


@pytest.mark.parametrize(("engine", "iterations"), [("auto", 2_000_000), ("tabu", 300_000)])
def test_a_run_in_slices_ends_as_an_undisturbed_search(server, instance, engine, iterations):
    settings = {"engine": engine, "iterations": iterations, "seed": 4}
    run_id = server.api.start(instance, **settings)
    problem = read_problem(EXAMPLE)
    expected = solve(problem, **settings)
    run = server.api.wait_to_end(run_id)
    assert (run["state"], run["progress"]) == ("finished", 1)
    assert score(problem, expected).as_json().items() <= run.items()
    download = server.api.send("GET", f"runs/{run_id}/timetable.csv")
    assert download.content == write_csv(problem, expected)
    assert f"filename=Ete-2027-X-y-run-{run_id}.csv" in download.headers["Content-Disposition"]
    assert len(re.findall(rf"run={run_id} token=\d+ queued", server.log.read_text())) >= 1


def test_the_jobs_of_a_run_are_tasks_that_show_as_one_run(server, instance):
    run = server.api.wait_to_end(run_id := server.api.start(instance, time="1.5s", jobs=2))
    assert (run["state"], run["progress"], run["feasible"]) == ("finished", 1, True)
    ends = rf"run=(?:{run_id + 1}|{run_id + 2}) token=\d+ finished iterations=\d+..(\d+) cost=(\d+)"
    jobs = wait_for(lambda: (found := re.findall(ends, server.log.read_text()))[1:] and found)
    assert run["iterations"] == sum(int(iterations) for iterations, _ in jobs)
    assert run["cost"] == min(int(cost) for _, cost in jobs)
    assert server.api.call("GET", "runs")[0]["id"] == run_id


def test_pause_holds_resume_goes_on_and_cancel_keeps_the_best(server, instance):
    api = server.api
    run_id = api.start(instance, time="1h")
    api.wait(run_id, lambda run: run["seconds"] > 0)
    paused = api.call("POST", f"runs/{run_id}/pause")
    api.wait_to_end(api.start(instance, time="1s"))
    assert api.run(run_id) == paused
    api.call("POST", f"runs/{run_id}/resume")
    api.wait(run_id, lambda run: run["seconds"] > paused["seconds"])
    cancelled = api.call("POST", f"runs/{run_id}/cancel")
    assert cancelled["state"] == "cancelled"
    assert len(api.send("GET", f"runs/{run_id}/timetable.sol").text.splitlines()) == 120


def test_a_short_run_is_not_held_up_by_long_ones(server, instance):
    long_runs = [server.api.start(instance, time="1h") for _ in range(3)]
    wait_for(lambda: server.api.run(long_runs[0])["seconds"])
    assert server.api.wait_to_end(server.api.start(instance, time="0.5s"))["state"] == "finished"
    for run_id in long_runs:
        assert server.api.call("POST", f"runs/{run_id}/cancel")["progress"] < 0.1


def test_more_time_goes_on_from_where_the_run_ended(server, instance):
    ended = server.api.wait_to_end(run_id := server.api.start(instance, iterations=5000))
    server.api.call("POST", f"runs/{run_id}/extend", json={"time": "0.3s"})
    again = server.api.wait_to_end(run_id)
    assert again["seconds"] >= ended["seconds"] + 0.3
    assert again["cost"] <= ended["cost"]
    assert re.search(rf"run={run_id} token=2 \w+ iterations=5000\.\.", server.log.read_text())


def test_a_batch_waits_for_its_start_and_shares_out_the_time_to_its_deadline(server, instance):
    start = datetime.now(UTC) + timedelta(seconds=2)
    times = {"start_at": start.isoformat(), "finish_by": (start + timedelta(seconds=9)).isoformat()}
    batch = server.api.call("POST", "batches", json={"instances": [instance], "seeds": 3, **times})
    runs = [server.api.wait_to_end(run["id"]) for run in batch["runs"]]
    assert {(run["state"], run["progress"]) for run in runs} == {("finished", 1)}
    assert all(0.5 <= run["seconds"] < 9 for run in runs)
    began = re.search(
        rf"(\S+ \S+) INFO \S+ run={runs[0]['id']} token=1 begins", server.log.read_text()
    )
    assert datetime.fromisoformat(began[1]).astimezone() >= start - timedelta(milliseconds=5)
