"""`.csv` timetables: a row for each exam, or for each room of one. Periods count from 1."""

from solver.export.csv_text import csv_bytes
from solver.export.listing import EXAM_HEADER, exam_rows
from solver.model.problem import Problem
from solver.model.timetable import Timetable

HEADER = EXAM_HEADER[:7]


def write_csv(problem: Problem, timetable: Timetable) -> bytes:
    return csv_bytes(HEADER, (row[: len(HEADER)] for row in exam_rows(problem, timetable)))
