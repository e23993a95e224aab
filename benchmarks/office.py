"""An office's files: how fast an export previews."""

import tempfile
import time
from pathlib import Path

from benchmarks.local_server import LocalServer
from benchmarks.markdown import print_header, print_row
from solver.examples.generator import Recipe
from solver.examples.office import office_tables
from solver.export.csv_text import csv_bytes
from solver.export.workbook import workbook_bytes

# Exams, students, and the rows that are kept of their export.
SIZES = ((1_500, 21_000, 100_000), (15_000, 210_000, 1_000_000))
DATES = {"first_day": "2027-05-10", "last_day": "2027-05-28", "times": "9am-11am, 1pm-3pm, 4pm-6pm"}


def previews() -> None:
    print_header("Previewing an export through the API", "Rows", "CSV", "xlsx")
    with tempfile.TemporaryDirectory() as folder, LocalServer(Path(folder)) as server:
        for exams, students, count in SIZES:
            header, rows = office_tables(Recipe(exams, students, 45))["registrations"]
            files = {
                "export.csv": csv_bytes(header, rows[:count]),
                "export.xlsx": workbook_bytes({"export": (header, rows[:count])}),
            }
            print_row(len(rows[:count]), *(_time_preview(server, each) for each in files.items()))


def _time_preview(server: LocalServer, file: tuple[str, bytes]) -> str:
    began = time.perf_counter()
    found = server.api.call("POST", "instances/preview", files=[("files", file)], data=DATES)
    if found["faults"]:
        raise SystemExit(found["faults"][0])
    return f"{time.perf_counter() - began:.1f} s"


if __name__ == "__main__":
    previews()
