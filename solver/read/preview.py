"""What a problem's files were understood to hold, even where they cannot be read yet."""

from collections.abc import Sequence
from dataclasses import dataclass

from solver.diagnosis.inspection import Inspection, inspect_problem
from solver.errors import InputError
from solver.questions import Question
from solver.read.assembly import Assembly
from solver.read.choices import SKIP, UNUSED
from solver.read.options import ProblemOptions
from solver.read.recognition.reading import Reading
from solver.read.sheets.source import Source

ROWS_SHOWN, LONGEST_CELL = 4, 60


@dataclass(frozen=True)
class SheetPreview:
    name: str
    table: str
    header_line: int  # 0 for none
    header: list[str]
    roles: list[str]  # of each column
    rows: list[list[str]]


@dataclass(frozen=True)
class Preview:
    """There is an `inspection` unless there are `faults`."""

    sheets: list[SheetPreview]
    faults: list[str]
    warnings: list[str]
    inspection: Inspection | None
    questions: Sequence[Question] = ()  # which the faults have too, written out


def preview_problem(sources: Sequence[Source], options: ProblemOptions) -> Preview:
    assembly, faults, questions, inspection = Assembly(sources, options), [], [], None
    try:
        inspection = inspect_problem(assembly.problem(need_periods=False))
    except InputError as error:
        faults, questions = error.faults, error.questions
    warnings = inspection.warnings if inspection else assembly.findings.warnings
    sheets = list(map(_sheet_preview, assembly.readings))
    return Preview(sheets, faults, warnings, inspection, questions)


def _sheet_preview(reading: Reading) -> SheetPreview:
    header = reading.header
    roles = {place: role for role, places in reading.columns.items() for place in places}
    rows = header.sample[:ROWS_SHOWN]
    return SheetPreview(
        name=header.sheet.name,
        table=reading.layout.name if reading.layout else SKIP,
        header_line=header.line if any(header.cells) else 0,
        header=[cell[:LONGEST_CELL] for cell in header.cells],
        roles=[roles.get(place, UNUSED) for place in range(len(header.cells))],
        rows=[[cell[:LONGEST_CELL] for cell in row] for row in rows],
    )
