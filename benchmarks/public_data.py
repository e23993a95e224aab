"""The public instances, which are not part of this repository."""

import csv
import os
from dataclasses import dataclass
from pathlib import Path

from solver import Problem, read_problem

BESIDE_CHECKOUT = Path(__file__).resolve().parents[2] / "shared" / "data"
DATA = Path(os.environ.get("EXAMPLAN_BENCH_DATA", BESIDE_CHECKOUT))
MISSING = f"no public data in {DATA}; set EXAMPLAN_BENCH_DATA"


@dataclass(frozen=True)
class Case:
    """An instance with its options, and the published figures that go with it."""

    name: str
    file: str
    figures: dict[str, str]

    def problem(self) -> Problem:
        row = self.figures
        return read_problem(
            DATA / self.file,
            periods=row.get("periods"),
            week=row.get("week"),
            seats=row.get("seats"),
            spread=row.get("spread"),
        )


def read_rows(name: str) -> list[dict[str, str]]:
    if not DATA.is_dir():
        raise SystemExit(MISSING)
    with (DATA / name).open(newline="") as file:
        return list(csv.DictReader(file))


def toronto_cases() -> list[Case]:
    rows = read_rows("toronto/targets.csv")
    return [Case(row["instance"], f"toronto/{row['instance']}.stu", row) for row in rows]


def itc2007_cases() -> list[Case]:
    rows = read_rows("itc2007/targets.csv")
    return [Case(row["instance"], f"itc2007/{row['instance']}.exam", row) for row in rows]


def capacitated_cases() -> list[Case]:
    return [
        Case("nott" if "nottingham" in row["file"] else Path(row["file"]).stem, row["file"], row)
        for row in read_rows("capacitated.csv")
    ]
