"""The exact solver at the end of a run, on real workers."""

import re

import psutil
import pytest

from benchmarks.local_server import wait_for
from tests.support.impossible import THREE_IN_TWO_DAYS, enrolments_of, mycielski


@pytest.mark.xdist_group("shared server")
@pytest.mark.parametrize("jobs", [1, 2])
def test_a_run_ends_with_its_proof(server, write, jobs):
    instance = server.api.upload(write(**THREE_IN_TWO_DAYS))
    run = server.api.wait_to_end(server.api.start(instance, iterations=200, jobs=jobs))
    assert (run["state"], run["feasible"], run["impossible"]) == ("finished", False, True)
    assert (run["proof"]["rules"], run["proof"]["exams"]) == ([2], ["A", "B", "C"])


@pytest.mark.slow
def test_a_proof_gives_way_to_a_pause_and_a_cancel_and_survives_kills(own_server, write):
    api, log = own_server.api, own_server.log
    instance = api.upload(write(enrolments_csv=enrolments_of(mycielski(6))), periods=6)

    def prover(run_id, number):
        pattern = rf"\[(\d+)\]: run={run_id} seeks a verdict"
        return int(wait_for(lambda: re.findall(pattern, log.read_text())[number - 1 :])[0])

    cancelled = api.start(instance, time="0.2s")
    prover(cancelled, 1)
    assert api.call("POST", f"runs/{cancelled}/cancel")["impossible"] is None
    wait_for(lambda: f"run={cancelled} token=1 cancelled" in log.read_text())

    run_id = api.start(instance, time="0.2s")
    prover(run_id, 1)
    paused = api.call("POST", f"runs/{run_id}/pause")
    wait_for(lambda: f"run={run_id} token=1 paused" in log.read_text())
    api.call("POST", f"runs/{run_id}/resume")
    psutil.Process(prover(run_id, 2)).kill()
    psutil.Process(prover(run_id, 3)).kill()
    run = api.wait_to_end(run_id)
    assert (run["state"], run["impossible"]) == ("finished", None)
    assert run["iterations"] == paused["iterations"]
    assert f"run={run_id} seeks a verdict for up to 0 s" in log.read_text()
