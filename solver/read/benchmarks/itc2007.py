"""`.exam` files, of the examination track of the 2007 International Timetabling Competition."""

import re
from collections import defaultdict
from datetime import datetime
from itertools import combinations

from solver.errors import Findings, InputError, counted, quoted, some_of
from solver.limits import MOST_COUNT, MOST_EXAMS, MOST_PERIODS, MOST_ROOMS, MOST_SEATS, MOST_WEIGHT
from solver.model.calendar import Period, dated_period
from solver.model.problem import Exam, Problem, Student
from solver.model.rooms import Room
from solver.model.rules import Rule
from solver.model.weights import Weights
from solver.read.cells.values import LONGEST_SITTING, whole_number
from solver.read.sheets.source import Source
from solver.read.sheets.text import numbered_lines

ENDING = ".exam"
HEADING = re.compile(r"\[\s*(\w+)\s*(?::\s*(\d{1,9})\s*)?\]")
MOST_LINES = {"Exams": MOST_EXAMS, "Periods": MOST_PERIODS, "Rooms": MOST_ROOMS}
WEIGHTINGS = ("TWOINAROW", "TWOINADAY", "PERIODSPREAD", "NONMIXEDDURATIONS", "FRONTLOAD")
LINKS = ("AFTER", "EXCLUSION", "EXAM_COINCIDENCE")


def read_itc2007(source: Source, findings: Findings) -> Problem:
    """Exams and rooms are named by their numbers from 0, as the file's constraints name them."""
    reader = _Reader()
    readers = {
        "Exams": reader.exam,
        "Periods": reader.period,
        "Rooms": reader.room,
        "PeriodHardConstraints": reader.link,
        "RoomHardConstraints": reader.exclusive,
        "InstitutionalWeightings": reader.weighting,
    }
    sections = _sections(source, list(readers), findings)
    for name, read in readers.items():
        for number, line in sections[name]:
            with findings.at(f"{source.name}, line {number}"):
                read([cell.strip() for cell in line.rstrip(", \t").split(",")])
        if name in MOST_LINES:
            findings.raise_faults()
    findings.raise_faults()
    if void := reader.void_coincidences:
        findings.warnings.append(
            f"{source.name}: {counted(len(void), 'coincidence')} left out, as the exams share "
            f"a student: {some_of(void)}."
        )
    return reader.problem(source.stem)


def _sections(
    source: Source, names: list[str], findings: Findings
) -> dict[str, list[tuple[int, str]]]:
    sections = {name: list[tuple[int, str]]() for name in names}
    known, stated, current = {name.lower(): name for name in names}, {}, None
    for number, line in numbered_lines(source, findings):
        heading = HEADING.fullmatch(line.strip())
        if heading and (current := known.pop(heading[1].lower(), None)):
            stated[current] = number, heading[2]
        elif current:
            sections[current].append((number, line))
        else:
            raise InputError(
                f"{source.name}, line {number}: found {quoted(line)}. An ITC2007 file has one each "
                f"of [{'], ['.join(names)}]."
            )
    for name, most in MOST_LINES.items():
        number, count = stated.get(name, (1, None))
        if not 1 <= (found := len(sections[name])) <= most or int(count or found) != found:
            raise InputError(
                f"{source.name}, line {number}: [{name}{f':{count}' if count else ''}] has "
                f"{counted(found, 'line')}. Give as many as it says, from 1 to {most:,}."
            )
    if "InstitutionalWeightings" not in stated:
        raise InputError(
            f"{source.name}: [InstitutionalWeightings] is missing. Check that the file is whole."
        )
    return sections


class _Reader:
    def __init__(self) -> None:
        self._exams: list[Exam] = []
        self._takers: list[set[int]] = []
        self._periods: list[Period] = []
        self._rooms: list[Room] = []
        self._rules: list[Rule] = []
        self._weightings: dict[str, list[int]] = {}
        self.void_coincidences: dict[str, None] = {}

    def exam(self, cells: list[str]) -> None:
        minutes = whole_number(cells[0], "the duration", 0, LONGEST_SITTING)
        self._takers.append({whole_number(cell, "a student", 0, MOST_COUNT) for cell in cells[1:]})
        self._exams.append(Exam(str(len(self._exams)), minutes=minutes))

    def period(self, cells: list[str]) -> None:
        example = "15:04:2005, 09:30:00, 210, 0"
        day, time, minutes, penalty = _exactly(cells, example)
        try:
            start = datetime.strptime(f"{day} {time}", "%d:%m:%Y %H:%M:%S")
        except ValueError:
            raise _unlike(cells, example) from None
        length = whole_number(minutes, "the duration", 1, LONGEST_SITTING)
        self._periods.append(dated_period(start, length, None, _weight(penalty)))

    def room(self, cells: list[str]) -> None:
        seats, penalty = _exactly(cells, "260, 0")
        size = whole_number(seats, "seats", 0, MOST_SEATS)
        self._rooms.append(Room(str(len(self._rooms)), size, penalty=_weight(penalty)))

    def link(self, cells: list[str]) -> None:
        first, word, second = _exactly(cells, "3, AFTER, 1")
        later, earlier, kind = self._exam(first), self._exam(second), _one_of(word, LINKS)
        if later == earlier and kind != "EXAM_COINCIDENCE":
            raise InputError(f"exam {later} cannot sit apart from itself. Correct a number.")
        pair = min(later, earlier), max(later, earlier)
        if kind == "AFTER":
            self._rules.append(Rule("order", exams=(earlier, later)))
        elif kind == "EXCLUSION":
            self._rules.append(Rule("apart", exams=pair))
        elif later != earlier and self._share_students(*pair):
            self.void_coincidences[f"{pair[0]} with {pair[1]}"] = None
        elif later != earlier:
            self._rules.append(Rule("together", exams=pair))

    def exclusive(self, cells: list[str]) -> None:
        exam, word = _exactly(cells, "3, ROOM_EXCLUSIVE")
        _one_of(word, ("ROOM_EXCLUSIVE",))
        self._rules.append(Rule("alone", exams=(self._exam(exam),)))

    def weighting(self, cells: list[str]) -> None:
        name = _one_of(cells[0], WEIGHTINGS)
        _, *values = _exactly(cells, name + (", 100, 30, 5" if name == "FRONTLOAD" else ", 5"))
        self._weightings[name] = list(map(_weight, values))

    def problem(self, name: str) -> Problem:
        taken = defaultdict(list)
        for exam, takers in enumerate(self._takers):
            for student in takers:
                taken[student].append(exam)
        row, day, gap, mixed = (self._weightings.get(each, [0])[0] for each in WEIGHTINGS[:4])
        spreads = ("two_in_a_row", row), ("two_in_a_day", day), ("period_spread", 1)
        return Problem(
            tuple(self._exams),
            tuple(Student(str(student), tuple(taken[student])) for student in sorted(taken)),
            tuple(self._periods),
            (*dict.fromkeys(self._rules), *self._hidden_clashes(), *self._front_load()),
            tuple(self._rooms),
            Weights(spreads, mixed_durations=mixed, splits=None, spread_gap=gap),
            name,
            is_itc2007=True,
        )

    def _front_load(self) -> list[Rule]:
        count, last, weight = self._weightings.get("FRONTLOAD", (0, 0, 0))
        largest = sorted(range(len(self._exams)), key=lambda exam: -len(self._takers[exam]))
        late = tuple(range(max(0, len(self._periods) - last), len(self._periods)))
        rule = Rule("not", late, tuple(sorted(largest[:count])), weight=weight, part="front_load")
        return [rule] if count and last else []

    def _hidden_clashes(self) -> list[Rule]:
        """Where a chain of coincidences joins a student's exams, they clash: none counts as one."""
        members = defaultdict(list)
        for exam, leader in enumerate(Problem(tuple(self._exams), (), (), (*self._rules,)).leaders):
            members[leader].append(exam)
        pairs = (pair for joined in members.values() for pair in combinations(joined, 2))
        return [Rule("apart", exams=pair) for pair in pairs if self._share_students(*pair)]

    def _share_students(self, first: int, second: int) -> bool:
        return not self._takers[first].isdisjoint(self._takers[second])

    def _exam(self, cell: str) -> int:
        return whole_number(cell, "the exam", 0, len(self._exams) - 1)


def _exactly(cells: list[str], example: str) -> list[str]:
    if len(cells) != example.count(",") + 1:
        raise _unlike(cells, example)
    return cells


def _unlike(cells: list[str], example: str) -> InputError:
    return InputError(f'found {quoted(", ".join(cells))}. Write the line like "{example}".')


def _one_of(word: str, known: tuple[str, ...]) -> str:
    if word.upper() not in known:
        raise InputError(f"{quoted(word)} is unknown here. Use {', '.join(known)}.")
    return word.upper()


def _weight(cell: str) -> int:
    return whole_number(cell, "the weight", 0, MOST_WEIGHT)
