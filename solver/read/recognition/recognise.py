"""Recognising all of a problem's sheets, and saying what is wrong with those that cannot be."""

from collections.abc import Sequence
from dataclasses import replace

from solver.errors import Findings, InputError, quoted
from solver.questions import Question
from solver.read.cells.vocabulary import topics_of
from solver.read.choices import HEADER, SKIP, TABLE, Choice, answer_of, column_choice
from solver.read.recognition.blocks import side_by_side_fault
from solver.read.recognition.booking_sheets import find_bookings
from solver.read.recognition.enrolment_sheets import find_enrolments
from solver.read.recognition.inference import Inference
from solver.read.recognition.layouts import ENROLMENTS, TIMETABLE
from solver.read.recognition.needs import Needs
from solver.read.recognition.other_sheets import find_other_tables
from solver.read.recognition.reading import Reading, as_layout, is_known_header
from solver.read.recognition.scoping import Remembered, first_readings
from solver.read.sheets.header import Header
from solver.read.sheets.sheet import Sheet


def recognise(
    sheets: Sequence[Sheet],
    choices: Sequence[Choice],
    findings: Findings,
    needs: Needs,
    remembered: Remembered,
) -> list[Reading]:
    inference = Inference(first_readings(sheets, choices, remembered), findings, needs)
    if faults := list(filter(None, map(side_by_side_fault, inference.readings))):
        raise InputError(*faults)
    find_enrolments(inference)
    find_bookings(inference, findings)
    find_other_tables(inference)
    readings = inference.readings
    has_enrolments = needs.enrolments != "needed" or any(
        each.layout and each.layout.name in ("enrolments", "cohorts") for each in readings
    )
    if not has_enrolments:
        # So that the fault names the sheet that most likely has them.
        unknown = [each for each in readings if not each.layout and not each.said(TABLE)]
        if meant := max(unknown, key=lambda each: len(each.header.sample), default=None):
            readings[readings.index(meant)] = as_layout(meant.header, ENROLMENTS, meant.choices)
    is_problem = any(each.layout not in (None, TIMETABLE) for each in readings)
    readings = [
        _skipped(each, findings, is_problem)
        if each.layout in (None, TIMETABLE)
        else _settled(each, choices, findings)
        for each in readings
    ]
    findings.faults += [
        f"No table has the column of {quoted(choice)}. Give its header, or its number from 1."
        for choice in choices
        if choice.names_a_column and not _is_used(choice, readings)
    ]
    return readings


def _is_used(choice: Choice, readings: Sequence[Reading]) -> bool:
    about = (each for each in readings if not choice.sheet or each.sheet.is_called(choice.sheet))
    return any(
        choice in each.chosen
        or not set(each.columns.get(choice.role, ())).isdisjoint(choice.places(each.header.cells))
        for each in about
    )


def _settled(reading: Reading, given: Sequence[Choice], findings: Findings) -> Reading:
    header, sheet = reading.header, reading.sheet
    assert reading.layout
    is_numbered = any(choice in given and choice.is_by_position for choice in reading.chosen)
    is_worded = any(is_known_header(cell) or topics_of(cell) for cell in header.cells)
    if is_numbered and any(header.cells) and not (is_worded or reading.said(HEADER)):
        findings.warnings.append(
            f"{sheet.place(header.line)} was taken as the header. "
            "If it is a row like the others, say so (--column header=0)."
        )
    if missing := reading.layout.missing(reading.columns):
        findings.faults.append(_lack(header, missing))
        return reading
    for role, places in reading.doubts:
        findings.ask(_doubt(header, reading.layout.name, role, places))
    return reading if reading.doubts else replace(reading, table=reading.as_table())


def _skipped(reading: Reading, findings: Findings, is_beside_problem: bool) -> Reading:
    sheet, is_timetable = reading.sheet, reading.layout is TIMETABLE
    if reading.said(TABLE) or sheet.may_be_stray or (is_timetable and is_beside_problem):
        reason = "it is a timetable" if is_timetable else "it is not a problem's table"
        reason = "as you chose" if reading.said(TABLE) else reason
        findings.warnings.append(f"{sheet.name} was skipped: {reason}.")
    elif not reading.header.cells:
        findings.faults.append(_lack(reading.header, ()))
    else:
        fault = (
            "this is a timetable, not a problem. Give the enrolments."
            if is_timetable
            else "this is none of a problem's tables. If it is needed, say which it holds "
            "(--table FILE=KIND) and choose its columns (--column FILE:ROLE=N)."
        )
        answer = answer_of("It is not needed, so leave it out.", Choice(sheet.name, TABLE, SKIP))
        findings.ask(Question(f"{sheet.name}: {fault}", (answer,)))
    return replace(reading, layout=None, columns={})


def _doubt(header: Header, kind: str, role: str, places: Sequence[int]) -> Question:
    sheet = header.sheet
    rivals = " and ".join(quoted(header.label(place)) for place in places[:2])
    answers = (
        answer_of(
            f"Column {n + 1}, {quoted(header.label(n))}.", column_choice(sheet.name, role, [n])
        )
        for n in places
    )
    text = f"{sheet.place(header.line)}: both {rivals} could be the {role}. Which is it?"
    return Question(text, tuple(answers), kind)


def _lack(header: Header, roles: Sequence[str]) -> str:
    place = header.sheet.place(max(1, header.line))
    if not header.cells:
        return f"{place}: the file is empty. Put the table in it, or leave it out."
    fault = f"no column is known as the {' or the '.join(roles)}"
    options = " ".join(f"--column {role.replace(' ', '_')}=N" for role in roles)
    return (
        f"{place}: {fault if any(header.cells) else 'no header row was found'}. "
        f"Add the header {quoted(','.join(roles))}, or choose the columns ({options})."
    )
