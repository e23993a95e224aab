"""How fast a season's edits and tables are, and how much its history stores."""

import csv
import io
import sqlite3
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing
from itertools import compress, count, islice
from pathlib import Path
from random import Random
from statistics import median, quantiles
from typing import Any

import click

from benchmarks.chromium import signed_in_page
from benchmarks.local_server import LocalServer
from benchmarks.markdown import print_header, print_row
from benchmarks.public_data import DATA
from solver.export.csv_text import csv_bytes

TABLES = ("exams", "students", "enrolments", "rooms")
EDITS = {1: 1000, 10: 40}  # by the number of copies of Cork
NAMED_COLUMNS = ("student", "exam", "room", "exams")
Row = dict[str, str]


def cork(copies: int) -> list[tuple[str, bytes]]:
    """Each copy has its own students, exams, rooms and rules, in the same periods."""
    files = []
    for path in sorted((DATA / "cork").glob("*.csv")):
        rows = list(csv.DictReader(io.StringIO(path.read_text())))
        is_named = [any(row.get(column) for column in NAMED_COLUMNS) for row in rows]
        more = [
            _renamed(row, f"x{copy}")
            for copy in range(1, copies)
            for row in compress(rows, is_named)
        ]
        files.append(
            (path.name, csv_bytes(tuple(rows[0]), (tuple(row.values()) for row in rows + more)))
        )
    return files


def _renamed(row: Row, ending: str) -> Row:
    named = (column for column in NAMED_COLUMNS if row.get(column))
    return row | {c: ";".join(name + ending for name in row[c].split(";")) for c in named}


def changes(server: LocalServer, season: int) -> Iterator[dict[str, Any]]:
    """Four kinds in turn: a late enrolment, a title, a room's seats and a wish."""
    random = Random(0)
    exams, students, rooms = (
        server.api.call("GET", f"seasons/{season}/tables/{name}")
        for name in ("exams", "students", "rooms")
    )
    for number in count(1):
        exam, room = random.choice(exams)["exam"], random.choice(rooms)
        yield {
            "table": "enrolments",
            "add": [{"student": random.choice(students)["student"], "exam": exam}],
        }
        yield {"table": "exams", "update": [{"exam": exam, "title": f"Paper {number}"}]}
        yield {
            "table": "rooms",
            "update": [{"room": room["room"], "seats": int(room["seats"]) + number}],
        }
        yield {
            "table": "rules",
            "add": [{"rule": "not", "exams": exam, "value": "Fri", "weight": 5}],
        }


def time_edits(server: LocalServer, season: int, edits: int) -> list[float]:
    revision, times = server.api.call("GET", f"seasons/{season}")["revision"], []
    for change in islice(changes(server, season), edits):
        began = time.perf_counter()
        answer = server.api.call(
            "POST", f"seasons/{season}/changes", json=change | {"base": revision}
        )
        times.append(1000 * (time.perf_counter() - began))
        revision = answer["revision"]
    return times


def time_tables(server: LocalServer, season: int) -> dict[str, float]:
    """From the request until the first rows are painted."""
    with signed_in_page(server) as page:
        times = {}
        for table in TABLES:
            page.goto(f"{server.url}/seasons/{season}/tables/{table}")
            painted = "() => document.querySelector('.tabulator-row') && performance.now()"
            times[table] = page.wait_for_function(painted, polling="raf").json_value()
        return times


def stored_bytes(server: LocalServer) -> int:
    with closing(sqlite3.connect(server.data / "examplan.sqlite3")) as connection:
        query = "SELECT page_count * page_size FROM pragma_page_count(), pragma_page_size()"
        return int(connection.execute(query).fetchone()[0])


@click.command(help=__doc__)
@click.option("--copies", type=click.Choice(list(EDITS)), multiple=True, help="Of Cork.")
@click.option("--edits", type=click.IntRange(2), help="For each, in place of the usual number.")
def main(copies: tuple[int, ...], edits: int | None) -> None:
    print_header(
        "A season, in milliseconds",
        *(
            "Copies",
            "Enrolments",
            "Edits",
            "Median",
            "95th percentile",
            "Slowest",
            "Growth",
            *TABLES,
        ),
    )
    for size in copies or EDITS:
        with tempfile.TemporaryDirectory() as folder, LocalServer(Path(folder)) as server:
            uploaded = server.api.upload_files(cork(size), {"preset": "office"})
            season = uploaded["season"]
            server.api.wait_to_end(
                server.api.call("POST", "runs", json={"season": season, "time": "10s"})["id"]
            )
            if not server.api.call("GET", f"seasons/{season}")["draft"]:
                raise SystemExit("The search gave no draft")
            before, times = stored_bytes(server), time_edits(server, season, edits or EDITS[size])
            growth = f"{(stored_bytes(server) - before) / 10**6:.2f} MB"
            spread = median(times), quantiles(times, n=20)[-1], max(times)
            openings = time_tables(server, season).values()
            print_row(
                size,
                uploaded["enrolments"],
                len(times),
                *map(round, spread),
                growth,
                *map(round, openings),
            )


if __name__ == "__main__":
    main()
