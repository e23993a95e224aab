"""After each fault, the run finishes once, with the timetable of an undisturbed search."""

import re
import sqlite3
import sys
from contextlib import closing, contextmanager, suppress
from itertools import pairwise

import psutil
import pytest

from benchmarks.local_server import LocalServer, is_alive, kill_all, wait_for
from store.config import Config
from tests.support.databases import Postgres
from tests.support.problems import EXAMPLE
from tests.support.servers import EXAMPLE_FILES, QUICK, examplan
from worker.broker import Broker, make_celery

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("faults")]

SETTINGS = {"engine": "auto", "iterations": 5_000_000, "seed": 7}
SLICE_END = r"run={} token=\d+ (\w+) iterations=(\d+)\.\.(\d+)"


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    path = tmp_path_factory.mktemp("undisturbed") / "out.csv"
    examplan(
        "solve", EXAMPLE, *(f"--{name}={value}" for name, value in SETTINGS.items()), "-o", path
    )
    return path.read_bytes()


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with LocalServer(tmp_path_factory.mktemp("faults"), **QUICK) as running:
        yield running


class Victim:
    """A run that has saved two checkpoints and is still searching."""

    def __init__(self, server, wait=True):
        self.server = server
        self.id = server.api.start(server.api.upload(EXAMPLE_FILES), **SETTINGS)
        wait_for(lambda: not wait or len(self.saved_slices()) >= 2)

    def saved_slices(self):
        found = re.findall(SLICE_END.format(self.id), self.server.log.read_text())
        return [(state, int(first), int(last)) for state, first, last in found]

    def assert_ends_well(self, undisturbed, slices_repeated=0):
        assert self.server.api.wait_to_end(self.id)["state"] == "finished"
        assert self.server.api.send("GET", f"runs/{self.id}/timetable.csv").content == undisturbed
        wait_for(lambda: self.saved_slices()[-1][0] == "finished")
        slices = self.saved_slices()
        assert [state for state, _, _ in slices].count("finished") == 1
        # Each slice starts where the last saved one ended, so only an unsaved one was lost.
        repeats = [later for earlier, later in pairwise(slices) if later[1] < earlier[2]]
        assert len(repeats) == slices_repeated


@contextmanager
def database_held(server):
    """While this holds SQLite's write lock, no slice can begin or end."""
    with closing(sqlite3.connect(server.data / "examplan.sqlite3", timeout=30)) as connection:
        connection.execute("BEGIN IMMEDIATE")
        yield connection
        connection.commit()


def in_mid_slice(server, run_id, act):
    """Call `act` with the pool process that has the run's lease."""

    def attempt():
        with database_held(server) as connection:
            query = "SELECT token FROM runs WHERE id = ? AND state = 'running' AND lease_until > 0"
            for (token,) in connection.execute(query, [run_id]):
                begun = re.search(
                    rf"\[(\d+)\]: run={run_id} token={token} begins", server.log.read_text()
                )
                if (
                    begun
                    and psutil.pid_exists(int(begun[1]))
                    and is_alive(psutil.Process(int(begun[1])))
                ):
                    act(psutil.Process(int(begun[1])))
                    return token
        return None

    return wait_for(attempt)


def redis_of(server):
    return server.part("--unixsocket")


def test_a_killed_pool_child(server, undisturbed):
    victim = Victim(server)
    in_mid_slice(server, victim.id, psutil.Process.kill)
    victim.assert_ends_well(undisturbed)
    assert f"run={victim.id} lost its slice" in server.log.read_text()


def test_a_killed_worker(server, undisturbed):
    victim, worker = Victim(server), server.part("worker")
    in_mid_slice(server, victim.id, lambda _: kill_all([worker, *worker.children()]))
    victim.assert_ends_well(undisturbed)
    assert f"run={victim.id} lost its slice" in server.log.read_text()


def test_everything_killed_and_started_again_with_a_damaged_checkpoint(server, undisturbed):
    victim, family = Victim(server), [psutil.Process(server.process.pid), *server.descendants()]
    in_mid_slice(server, victim.id, lambda _: kill_all(family))
    server.process.wait()
    wait_for(lambda: not any(map(is_alive, family)))
    with database_held(server) as connection:
        newest = "SELECT max(token) FROM checkpoints WHERE run_id = :id"
        damage = (
            f"UPDATE checkpoints SET data = x'1f8b00' WHERE run_id = :id AND token = ({newest})"
        )
        connection.execute(damage, {"id": victim.id})
    before = victim.saved_slices()
    server.start()
    victim.assert_ends_well(undisturbed, slices_repeated=1)
    assert victim.saved_slices()[len(before)][1] == before[-1][1] > 0
    assert f"run={victim.id} falls back" in server.log.read_text()


def test_redis_restarted_empty_while_one_of_two_slots_is_busy(server, undisturbed):
    victim, worker = Victim(server), server.part("worker")
    in_mid_slice(server, victim.id, lambda _: redis_of(server).kill())
    victim.assert_ends_well(undisturbed)
    assert server.part("worker") == worker


def test_redis_down_at_submission(server, undisturbed):
    supervisor = psutil.Process(server.process.pid)
    supervisor.suspend()  # or it would start Redis again at once
    try:
        redis_of(server).kill()
        victim = Victim(server, wait=False)
        wait_for(lambda: f"run={victim.id} waits, as the broker" in server.log.read_text())
    finally:
        supervisor.resume()
    victim.assert_ends_well(undisturbed)


def test_duplicate_messages(server, undisturbed):
    url = server.part("scheduler").environ()["EXAMPLAN_REDIS_URL"]
    broker = Broker(make_celery(Config(server.data, "", url)))
    victim = Victim(server)
    with database_held(server) as connection:
        (queue,) = connection.execute("SELECT max(queue) FROM workers").fetchone()
    repeats = [(victim.id, n % 6) for n in range(18)]
    in_mid_slice(server, victim.id, lambda _: broker.publish(queue, repeats))
    victim.assert_ends_well(undisturbed)
    assert server.log.read_text().count(f"run={victim.id} token=0 is a duplicate") >= 3


def test_a_worker_frozen_past_its_lease_and_then_woken(server, undisturbed):
    victim, frozen = Victim(server), []
    token = in_mid_slice(server, victim.id, lambda child: (child.suspend(), frozen.append(child)))
    try:
        saved = len(victim.saved_slices())
        wait_for(lambda: len(victim.saved_slices()) > saved)  # the other slot has taken over
    finally:
        frozen[0].resume()
    wait_for(lambda: f"run={victim.id} token={token} has lost its lease" in server.log.read_text())
    victim.assert_ends_well(undisturbed)


def test_a_run_that_always_kills_its_worker_fails_and_holds_up_nobody(server, undisturbed):
    poison = server.api.start(server.api.upload(EXAMPLE_FILES), time="1h")
    bystander = Victim(server, wait=False)
    for _ in range(20):  # a slice may slip through between two kills
        token = in_mid_slice(server, poison, psutil.Process.kill)
        losses = wait_for(
            lambda token=token: re.search(
                rf"run={poison} lost its slice {token} .*", server.log.read_text()
            )
        )
        if losses[0].endswith("failed"):
            break
    assert "died 3 times" in server.api.run(poison)["failure"]
    bystander.assert_ends_well(undisturbed)


@pytest.mark.skipif(sys.platform != "linux", reason="limits another process's file size")
def test_a_full_disk_gives_a_clear_error_and_damages_nothing(server, undisturbed):
    victim = Victim(server)
    stored = server.api.call("GET", "instances")

    def allow_bytes(most):
        for process in server.descendants():
            with suppress(psutil.NoSuchProcess):  # those for heavy requests come and go
                process.rlimit(psutil.RLIMIT_FSIZE, (most, psutil.RLIM_INFINITY))

    in_mid_slice(server, victim.id, lambda _: allow_bytes(1))
    try:
        files = [("files", (path.name, path.read_bytes())) for path in EXAMPLE_FILES]
        refusal = server.api.send("POST", "instances", files=files)
        assert (refusal.status_code, "disk is full" in refusal.json()["error"]) == (507, True)
        assert server.api.send("GET", f"runs/{victim.id}/timetable.csv").ok
        students = server.api.send("GET", f"runs/{victim.id}/timetable.json")
        assert students.ok, students.text
    finally:
        allow_bytes(psutil.RLIM_INFINITY)
    victim.assert_ends_well(undisturbed)
    assert server.api.call("GET", "instances") == stored
    with database_held(server) as connection:
        assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]


def test_the_database_briefly_away(tmp_path, undisturbed):
    with (
        Postgres() as postgres,
        LocalServer(tmp_path, database_url=postgres.new_database(), **QUICK) as server,
    ):
        victim = Victim(server)
        postgres.stop()
        try:
            assert server.api.send("GET", f"runs/{victim.id}").status_code == 503
            wait_for(lambda: "The database cannot be used" in server.log.read_text())
        finally:
            postgres.start()
        victim.assert_ends_well(undisturbed)
        assert "stopped; starting it again" not in server.log.read_text()
