"""Nottingham's season of 1994-95, with the constraints that its `data` file gives in prose.

They are translated into the rooms, periods and rules tables, and then searched.
"""

import re
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from itertools import product
from pathlib import Path
from typing import NamedTuple

import click

from benchmarks.markdown import print_header, print_row
from benchmarks.public_data import DATA, MISSING
from solver import Problem, read_problem, score, solve
from solver.export.csv_text import Tables, csv_files

FOLDER = DATA / "nottingham"
CODE = re.compile(r"\b\w{6}E\d\b")
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
FOLLOWED = "immediately followed"
# The file says "spread out" and "mid-session", and gives no figure for either.
SPREAD_OUT, WISH = "2 days", 1000


class RuleRow(NamedTuple):
    rule: str
    exams: str = ""
    value: str = ""
    weight: int | None = None


class Translation:
    def __init__(self, text: str) -> None:
        _, *parts = re.split(r"^([A-Z][A-Z ]+).*\n-{4,}\n", text, flags=re.MULTILINE)
        self._sections = {
            title.strip(): body.strip() for title, body in zip(parts[::2], parts[1::2], strict=True)
        }
        first, last = re.findall(r"(\d+)\w\w (\w{3})", self._sections["DATES"])
        self._year = self._sections["DATES"][-4:]
        self._first, self._last = self._date(*first), self._date(*last)
        self._seats = {
            room: int(n)
            for room, n in re.findall(r"^(\S+) +(\d+)", self._sections["ROOMS"], re.MULTILINE)
        }
        self._unlisted: dict[str, str] = {}  # rooms without seats, each with its one exam
        self._closures: dict[str, str] = {}
        self.rules = [*self._assignments(), *self._coincidences(), *self._priorities()]
        for paragraph in self._sections["MISC"].split("\n\n"):
            self.rules += self._miscellaneous(paragraph)

    def _date(self, day: str, month: str) -> date:
        return datetime.strptime(f"{day} {month} {self._year}", "%d %b %Y").date()

    def periods(self) -> Iterator[tuple[date, str, str]]:
        sittings = {}
        for line in self._sections["TIMES"].splitlines():
            days = [WEEKDAYS.index(name) for name in re.findall("[A-Z][a-z]{2}", line)]
            for weekday in range(days[0], days[-1] + 1):
                sittings[weekday] = re.findall(r"([\d:]+) \((\d)hrs", line)
        for offset in range((self._last - self._first).days + 1):
            day = self._first + timedelta(offset)
            yield from ((day, start, f"{n}h") for start, n in sittings.get(day.weekday(), ()))

    def rooms(self, sizes: Counter[str]) -> Iterator[tuple[str, int, str, str]]:
        """A room that is only assigned gets the seats that its exam needs."""
        pairs = dict(
            re.findall(r"^(\S+) +\d+ \\ together.*\n(\S+)", self._sections["ROOMS"], re.MULTILINE)
        )
        for room, seats in self._seats.items():
            yield room, seats, self._closures.get(room, ""), pairs.get(room, "")
        yield from ((room, sizes[exam], "", "") for room, exam in self._unlisted.items())

    def _assignments(self) -> Iterator[RuleRow]:
        plain, after_film = self._sections["ROOM ASSIGNMENTS"].split("\n\n")
        exams_in = defaultdict(list)
        for exam, rooms in (line.split(maxsplit=1) for line in plain.splitlines()):
            exams_in[rooms.strip().replace(" & ", ";")].append(exam)
        for rooms, exams in exams_in.items():
            yield RuleRow("room", ";".join(exams), rooms)
            if rooms.split(";")[0] not in self._seats:
                (self._unlisted[rooms],) = exams
                yield RuleRow("room", f"all except {exams[0]}", f"all except {rooms}")
        yield RuleRow("alone", _listed(after_film), after_film.partition("then")[2].split()[0])

    def _coincidences(self) -> Iterator[RuleRow]:
        for line in self._sections["COINCIDENCES"].splitlines():
            if "one room on their own" in line:
                yield RuleRow("same paper", _listed(line))
                yield RuleRow("alone", _listed(line))
                yield RuleRow("split", _listed(line), "1")
            else:
                yield RuleRow("together", _listed(line))

    def _priorities(self) -> Iterator[RuleRow]:
        """An exam with no figure has that of the line above."""
        exams_with, weight = defaultdict(list), 0
        for line in self._sections["EARLINESS PRIORITY"].splitlines():
            figure = re.search(r" (\d+)", line)
            weight = int(figure[1]) if figure else weight
            exams_with[weight].append(_listed(line))
        return (RuleRow("early", ";".join(its), "", n) for n, its in sorted(exams_with.items()))

    def _miscellaneous(self, text: str) -> Sequence[RuleRow]:
        exams, lines = _listed(text), text.splitlines()
        if "(or overnight) gap" in text:
            # Two exams must follow each other. Each rule leaves out one, so only that pair is free.
            (line,) = (n for n in self._sections["MISC"].splitlines() if FOLLOWED in n)
            return [RuleRow("avoid", f"all except {n}", "back to back") for n in CODE.findall(line)]
        if closure := re.fullmatch(
            r"Room (\S+) unavailable morning of \w+ (\d+)\w\w (\w{3})", text
        ):
            self._closures[closure[1]] = f"{self._date(closure[2], closure[3])} am"
            return []
        if "before /" in text:
            earlier, later = zip(*map(CODE.findall, lines), strict=True)
            return [RuleRow("order", ";".join(pair)) for pair in product(earlier, later)]
        if FOLLOWED in text:
            return [RuleRow("next", exams), RuleRow("same day", exams)]
        if "different times" in text:
            return [RuleRow("apart", exams)]
        if "spread out" in text:
            # Exams in braces sit together, so the first of them stands for all.
            apart = ";".join(CODE.findall(line)[0] for line in lines)
            middle = [RuleRow("only", exams, self._middle(), WISH)] if "mid-session" in text else []
            return [RuleRow("gap", apart, SPREAD_OUT, WISH), *middle]
        return [
            RuleRow("only", _listed(line), self._when(line.split(maxsplit=1)[1])) for line in lines
        ]

    def _middle(self) -> str:
        quarter = (self._last - self._first) / 4
        return f"{self._first + quarter}..{self._last - quarter}"

    def _when(self, text: str) -> str:
        if slot := re.fullmatch(r"any (.+) slot", text):
            return slot[1]
        if not (days := re.fullmatch(r"(before )?(\d+)\w\w(?:-(\d+)\w\w)? (\w{3})", text)):
            raise SystemExit(f"The constraint {text!r} is not understood.")
        since, until = self._date(days[2], days[4]), self._date(days[3] or days[2], days[4])
        return f"{self._first}..{since - timedelta(1)}" if days[1] else f"{since}..{until}"


def _listed(text: str) -> str:
    return ";".join(CODE.findall(text))


def nottingham_tables() -> Tables:
    translation = Translation((FOLDER / "data").read_text())
    enrolments = [line.split() for line in (FOLDER / "enrolements").read_text().splitlines()]
    exams = [
        (line[:8], line[9:49].strip(), *line[49:].split())
        for line in (FOLDER / "exams").read_text().splitlines()
    ]
    rooms = translation.rooms(Counter(exam for _, exam in enrolments))
    return {
        "enrolments": (("student", "exam"), enrolments),
        "exams": (("exam", "title", "duration", "department"), exams),
        "periods": (("date", "start", "duration"), list(translation.periods())),
        "rooms": (("room", "seats", "unavailable", "opens into"), list(rooms)),
        "rules": (RuleRow._fields, translation.rules),
    }


def written_and_read(folder: Path) -> Problem:
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in csv_files(nottingham_tables()).items():
        (folder / name).write_bytes(content)
    return read_problem(folder)


@click.command(help=__doc__)
@click.option("--seconds", default=30.0, show_default=True)
@click.option("--seeds", default=3, show_default=True)
@click.option("--keep", type=click.Path(path_type=Path), help="A folder to leave the tables in.")
def main(seconds: float, seeds: int, keep: Path | None) -> None:
    if not FOLDER.is_dir():
        raise SystemExit(MISSING)
    with tempfile.TemporaryDirectory() as scratch:
        problem = written_and_read(keep or Path(scratch))
    hard = sum(rule.weight is None for rule in problem.rules)
    title = f"Nottingham with {len(problem.rules)} rules, {hard} of them hard, {seconds:g} s"
    print_header(title, "Seed", "Violations", "Cost")
    for seed in range(seeds):
        result = score(problem, solve(problem, seconds=seconds, seed=seed))
        print_row(seed, result.violations, result.cost)


if __name__ == "__main__":
    main()
