"""Hundreds of short runs from ten people."""

import re
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from random import Random

from benchmarks.local_server import Api, LocalServer, kill_all
from benchmarks.markdown import print_row
from store.config import sqlite_url
from store.db.database import Database
from store.db.tables import State
from store.people import accounts
from store.queue.overview import read_overview

PEOPLE, RUNS_EACH = 10, 50
EXAMPLE = sorted((Path(__file__).parents[1] / "examples/department").glob("*.csv"))
MOST_SECONDS = 900
SECONDS_BETWEEN_KILLS = 4


def database_of(server: LocalServer) -> Database:
    return Database(sqlite_url(server.data / "examplan.sqlite3"))


def submit_all(server: LocalServer, each: str = "0.2s") -> None:
    with database_of(server).transaction() as session:
        people = [accounts.add_user(session, f"member{n}") for n in range(PEOPLE)]
        tokens = [accounts.issue_token(session, person, "benchmark") for person in people]
    for token in tokens:
        api = Api(server.url, token)
        asked = {"instances": [api.upload(EXAMPLE)], "seeds": RUNS_EACH, "time": each}
        api.call("POST", "batches", json=asked)


def watch(server: LocalServer, pause: float) -> Iterator[dict[State, int]]:
    """The count of runs in each state, until none is open."""
    database, ends = database_of(server), time.monotonic() + MOST_SECONDS
    while time.monotonic() < ends:
        with database.transaction() as session:
            counts = read_overview(session).runs
        yield counts
        if not any(count for state, count in counts.items() if state.is_open):
            return
        time.sleep(pause)


def under_random_kills(folder: Path) -> None:
    random, kills = Random(0), Counter[str]()
    parts = {
        "worker": "worker",
        "scheduler": "scheduler",
        "dashboard": "serve",
        "Redis": "--unixsocket",
    }
    with LocalServer(folder) as server:
        submit_all(server)
        began = time.monotonic()
        for counts in watch(server, SECONDS_BETWEEN_KILLS):
            finished = counts[State.FINISHED]
            name = random.choice([*parts, "pool child", "pool child"])
            process = server.part(parts.get(name, "worker"))
            victims = process.children()[:1] if name == "pool child" else [process]
            kill_all(victims)
            kills[name] += len(victims)
        took = time.monotonic() - began
    ends = Counter(re.findall(r"run=(\d+) token=\d+ finished", server.log.read_text()))
    twice = sum(count > 1 for count in ends.values())
    killed = ", ".join(f"{name} {count}" for name, count in sorted(kills.items()))
    figure = f"{finished} finished, {twice} of them twice, in {took:.0f} s; SIGKILLs: {killed}"
    print_row(
        f"{PEOPLE * RUNS_EACH} runs of 0.2 s from {PEOPLE} people, under kills", figure, "all"
    )


def worker_memory(folder: Path) -> None:
    sizes: dict[int, float] = {}
    with LocalServer(folder) as server:
        worker = server.part("worker")
        processes = [worker, *worker.children()]
        submit_all(server)
        for counts in watch(server, 0.5):
            megabytes = sum(process.memory_full_info().pss for process in processes) / 1e6
            sizes.setdefault(counts[State.FINISHED] // 100 * 100, megabytes)
    shown = ", ".join(f"{size:.0f}" for runs, size in sizes.items() if runs)
    print_row("Worker with 2 slots after 100 to 500 runs (PSS)", f"{shown} MB", "flat")
