"""Page times with many stored runs, and what a very long run stores."""

import time
from dataclasses import replace
from pathlib import Path
from statistics import quantiles

import requests
from sqlalchemy import Text, cast, func, insert, select

from benchmarks.crowd import EXAMPLE, database_of, submit_all
from benchmarks.local_server import LocalServer
from benchmarks.markdown import print_row
from solver import Progress, Score
from store.db.tables import Base, Batch, Checkpoint, Run
from store.queue import slices
from store.timing import SLICE_SECONDS
from worker.loaded_run import LoadedRun

STORED_RUNS, RUNS_IN_A_BATCH, REQUESTS = 10_000, 40, 200
EIGHT_HOURS = 8 * 3600


def page_times(folder: Path) -> None:
    with LocalServer(folder) as server, requests.Session() as browser:
        first = server.api.start(server.api.upload(EXAMPLE), time="3s")
        server.api.wait_to_end(first)
        _store_copies(server, first)
        browser.get(server.link, timeout=60)
        _time_pages(browser, server, first, "idle")
        submit_all(server, each="1h")
        _time_pages(browser, server, STORED_RUNS + 500, "both cores searching and 498 waiting")


def _store_copies(server: LocalServer, run_id: int) -> None:
    with database_of(server).transaction() as session:
        row = dict(session.execute(select(Base.metadata.tables["runs"])).mappings().one())
        batches = STORED_RUNS // RUNS_IN_A_BATCH
        session.execute(insert(Batch), [{"owner_id": 1, "name": "copies"}] * batches)
        ids = range(run_id + 1, STORED_RUNS + 1)
        copies = [row | {"id": n, "batch_id": (n - 1) // RUNS_IN_A_BATCH + 1} for n in ids]
        session.execute(insert(Run), copies)


def _time_pages(browser: requests.Session, server: LocalServer, run_id: int, load: str) -> None:
    figures = []
    for name, path in (("run list", "/runs"), ("run page", f"/runs/{run_id}")):
        times = []
        for _ in range(REQUESTS):
            began = time.perf_counter()
            response = browser.get(server.url + path, allow_redirects=False, timeout=60)
            times.append(time.perf_counter() - began)
            if response.status_code != requests.codes.ok:
                raise SystemExit(f"{path} answered {response.status_code}")
        figures.append(f"{name} {quantiles(times, n=20)[-1] * 1000:.0f} ms")
    print_row(f"95th percentile with {STORED_RUNS:,} runs, {load}", ", ".join(figures), "100 ms")


def stored_progress(folder: Path) -> None:
    """Plays eight hours' reports into the store at full speed, each with a better cost."""
    with LocalServer(folder) as server:
        run_id = server.api.start(
            server.api.upload(EXAMPLE), time="8h", start_at="2999-01-01 00:00"
        )
    database, sizes = database_of(server), []
    job = LoadedRun.load(database, run_id)
    # A real checkpoint from the middle of a search, with a pool of timetables in it.
    job.search.set_limits(seconds=40)
    job.search.advance(15)
    news, checkpoint = job.report(), job.search.save()
    for token, start in enumerate(range(0, EIGHT_HOURS, int(SLICE_SECONDS))):
        with database.transaction() as session:
            lease = slices.claim(session, run_id, token, "benchmark", 60)
            assert lease
            for second in range(start + 1, start + int(SLICE_SECONDS) + 1):
                score = Score({}, {"calendar": 10**6 - second}, 1)
                progress = Progress(second, second, second / EIGHT_HOURS, second == EIGHT_HOURS)
                news = replace(news, progress=progress, score=score, common_score=score)
                slices.report(session, lease, news)
            slices.release(session, lease, news, checkpoint)
            if second in (3600, EIGHT_HOURS):
                history = session.scalar(select(func.length(cast(Run.history, Text)))) or 0
                saved = session.scalar(select(func.sum(func.length(Checkpoint.data)))) or 0
                sizes.append(f"{(history + saved) / 1000:.1f} kB after {second // 3600} h")
    print_row("Curve and checkpoints of a simulated 8-hour run", ", ".join(sizes), "bounded")
