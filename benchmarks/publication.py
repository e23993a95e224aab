"""Publication day: students' visits, pages behind exports, idle visitors and a large workbook."""

import csv
import io
import resource
import socket
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from http.client import HTTPConnection
from pathlib import Path
from random import Random
from typing import Any
from urllib.parse import urlsplit

import click
import psutil
import requests

from benchmarks.local_server import LocalServer
from benchmarks.markdown import print_header, print_row
from benchmarks.office import DATES
from solver.examples.generator import Recipe
from solver.examples.office import office_tables
from solver.export.csv_text import csv_files

PUBLICATIONS, VISITS, VISITORS, EXPORTS, IDLE = 20, 3000, 8, 8, 1000
STUDENTS_FOR_AN_EXAM, LOOK_SECONDS = 15, 0.05


class University:
    """Each publication is of a version of its own, and has been published again once."""

    def __init__(self, server: LocalServer, students: int) -> None:
        self._server, api = server, server.api
        tables = office_tables(Recipe(students // STUDENTS_FOR_AN_EXAM, students, 45))
        instance = api.upload_files(csv_files(tables).items(), DATES)["id"]
        api.wait_to_end(run := api.start(instance, time="10s"))
        self.versions = [api.call("POST", f"runs/{run}/keep")["id"]]
        self.links: list[dict[str, str]] = []
        for number in range(PUBLICATIONS):
            edit = {"moves": [], "note": f"Copy {number}", "branch": True}
            self.versions.append(api.call("POST", "timetables/1/edit", json=edit)["id"])
            earlier, latest = ({"timetable": each, "anyway": True} for each in self.versions[-2:])
            path = f"publications/{api.call('POST', 'publications', json=earlier)['id']}"
            began = time.perf_counter()
            api.call("PATCH", path, json=latest)
            self.seconds_to_publish = time.perf_counter() - began
            rows = list(csv.DictReader(io.StringIO(self.download(f"{path}/links.csv").text)))
            self.links += Random(number).sample(rows, VISITS // PUBLICATIONS)
        Random(0).shuffle(self.links)

    def restart(self) -> None:
        """So that nothing of the setting up is left in memory."""
        self._server.stop()
        self._dashboard = self._server.start().part("serve")

    def download(self, path: str) -> requests.Response:
        headers = {"Authorization": f"Bearer {self._server.api.token}"}
        response = requests.get(f"{self._server.url}/api/v1/{path}", headers=headers, timeout=900)
        response.raise_for_status()
        return response

    def visits_a_cpu_second(self, kind: str) -> int:
        paths = [urlsplit(link[kind]).path for link in self.links]
        before = sum(self._dashboard.cpu_times()[:2])
        with ThreadPoolExecutor(VISITORS) as visitors:
            list(visitors.map(self._visit, (paths[n::VISITORS] for n in range(VISITORS))))
        return round(len(paths) / (sum(self._dashboard.cpu_times()[:2]) - before))

    def visits_beside_idle(self) -> tuple[int, int]:
        """And how many of the idle connections still answer afterwards."""
        path = urlsplit(self.links[0]["page"]).path
        request = f"HEAD {path} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode()
        with ExitStack() as stack:
            address = "127.0.0.1", self._server.port
            idle = [stack.enter_context(socket.create_connection(address)) for _ in range(IDLE)]
            rate = self.visits_a_cpu_second("page")
            return rate, sum(each.send(request) and b" 200 " in each.recv(9999) for each in idle)

    def behind_exports(self, versions: list[int]) -> tuple[float, float, int, int]:
        """Their seconds, the longest wait for a page, and the peak MB of one process and of all."""
        longest, largest, total, began = 0.0, 0, 0, time.perf_counter()
        with ThreadPoolExecutor(len(versions)) as staff:
            paths = (f"timetables/{each}/timetable.xlsx" for each in versions)
            downloads = [staff.submit(self.download, path) for path in paths]
            while not all(each.done() for each in downloads):
                asked = time.perf_counter()
                self._visit([urlsplit(self.links[0]["page"]).path])
                self.download("seasons")
                longest, sizes = max(longest, time.perf_counter() - asked), self._megabytes()
                largest, total = max(largest, *sizes[1:], 0), max(total, sum(sizes))
                time.sleep(LOOK_SECONDS)
        if not all(each.result().content.startswith(b"PK") for each in downloads):
            raise SystemExit("A download is no workbook")
        return time.perf_counter() - began, longest, largest, total

    def _megabytes(self) -> list[int]:
        sizes = []
        for process in (self._dashboard, *self._dashboard.children()):
            with suppress(psutil.Error):
                sizes.append(process.memory_info().rss // 10**6)
        return sizes

    def _visit(self, paths: list[str]) -> None:
        connection = HTTPConnection("127.0.0.1", self._server.port)
        for path in paths:
            connection.request("GET", path)
            if (response := connection.getresponse()).status != 200 or not response.read():
                raise SystemExit(f"A visit got the status {response.status}")
        connection.close()


def measure(students: int) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder, LocalServer(Path(folder)) as server:
        university = University(server, students)
        university.restart()
        pages, feeds = map(university.visits_a_cpu_second, ("page", "calendar"))
        beside_idle, held = university.visits_beside_idle()
        seconds, _, alone, with_dashboard = university.behind_exports(university.versions[-1:])
        _, longest, _, together = university.behind_exports(university.versions[:EXPORTS])
    return {
        "Publishing again, s": f"{university.seconds_to_publish:.1f}",
        "Pages a CPU-second": pages,
        "Feeds a CPU-second": feeds,
        f"Pages a CPU-second beside {IDLE:,} idle connections": beside_idle,
        "Idle connections that still answer": held,
        "One workbook, s": f"{seconds:.1f}",
        "Its process, MB": alone,
        "With the dashboard, MB": with_dashboard,
        f"Longest wait for two pages behind {EXPORTS} workbooks, s": f"{longest:.2f}",
        "All those processes, MB": together,
    }


@click.command(help=__doc__)
@click.argument("sizes", nargs=-1, type=int)
def main(sizes: tuple[int, ...]) -> None:
    hard = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (2 * IDLE, hard))
    results = {f"{size:,} students": measure(size) for size in sizes or (12_000, 120_000)}
    print_header("Publication day", "Measurement", *results)
    for name in next(iter(results.values())):
        print_row(name, *(each[name] for each in results.values()))


if __name__ == "__main__":
    main()
