"""Questions about columns whose numbers could mean two things."""

from collections.abc import Iterator
from itertools import islice

from solver.errors import Findings, quoted
from solver.questions import Question
from solver.read.cells.measures import MOST_AS_HOURS, NUMBER, digits_after_point, percent_in
from solver.read.sheets.header import SAMPLE_ROWS
from solver.read.tables.table import Table

# As hundredths of an hour, these would be no whole number of five minutes.
CLOCK_MINUTES = {5, 10, 15, 20, 30, 35, 40, 45, 55}


def questions_about_values(table: Table) -> Iterator[Question]:
    if "hours" not in table.assumed:
        yield from islice(_about_hours(table, _first_lines(table, "duration")), 1)
    if "percentages" not in table.assumed:
        yield from islice(_about_percentages(table, _first_lines(table, "extra time")), 1)


def _first_lines(table: Table, role: str) -> dict[str, int]:
    """Of each value in the column."""
    lines: dict[str, int] = {}
    if role in table.columns:
        most = SAMPLE_ROWS if table.layout.name == "enrolments" else None
        for line, cells in islice(table.records(Findings(), open_ended=True), most):
            lines.setdefault(table.cell(role, cells), line)
    lines.pop("", None)
    return lines


def _about_hours(table: Table, lines: dict[str, int]) -> Iterator[Question]:
    is_bare = all(
        NUMBER.fullmatch(text) and float(text.replace(",", ".")) <= MOST_AS_HOURS for text in lines
    )
    digits = {text: digits_after_point(f"{text}h" if is_bare else text) or 0 for text in lines}
    if max(digits.values(), default=0) < 60:
        for text in (text for text in lines if digits[text] in CLOCK_MINUTES):
            ways = {
                "clock": f"They are minutes, so it has {digits[text]} of them.",
                "decimal": f"They are a fraction, so it has {digits[text] * 0.6:g} minutes.",
            }
            doubt = f"the duration is {quoted(text)}. What are the digits after the point?"
            yield table.ask(lines[text], doubt, "hours", ways)
    if is_bare:
        for text, line in lines.items():
            doubt = f"the duration is {quoted(text)}, too short for minutes. Is it in hours?"
            yield table.ask(line, doubt, "hours", {"decimal": "Yes, the durations are hours."})


def _about_percentages(table: Table, lines: dict[str, int]) -> Iterator[Question]:
    for text, line in lines.items():
        if (percent := percent_in(text)) > 100:
            ways = {
                "total": f"It is the whole time, so {percent - 100:g}% is extra.",
                "extra": f"All {percent:g}% is extra, on top of the usual time.",
            }
            doubt = f"the extra time is {quoted(text)}. Does that include the usual time?"
            yield table.ask(line, doubt, "percentages", ways)
