"""Problems in workbooks, read and written."""

import io
import zipfile
from dataclasses import replace
from datetime import date, time, timedelta

import pytest
import xlsxwriter
import xlwt
from hypothesis import given
from hypothesis import strategies as st
from odf import opendocument, table, text

from solver import InputError, read_problem
from solver.examples.generator import Recipe
from solver.examples.office import office_tables
from solver.export.csv_text import csv_files
from solver.export.problem_tables import problem_tables
from solver.export.template import template_tables
from solver.export.workbook import workbook_bytes
from solver.read.sheets import workbook
from tests.library.test_reading import assert_names_a_cure, enrolments, zipped
from tests.support.examples import examples
from tests.support.problems import ENROLMENTS, OFFICE_DATES

ROWS = [["Winter exams"], [], ["Student ID", "CRN"], ["007", 11310.0], [7, "1E10"], [7, "NA"]]
NUMBER_FORMATS = {date: "dd/mm/yyyy", time: "h:mm", timedelta: "[h]:mm", float: "0%"}


def as_xlsx(**sheets):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    style = book.add_format({"num_format": NUMBER_FORMATS.get(type(cell), "0")})
                    if isinstance(cell, tuple):
                        sheet.merge_range(row, column, row + 1, column, cell[0])
                    elif cell is not None:
                        sheet.write(row, column, cell, style)
            if title == "old":
                sheet.hide()
    return output.getvalue()


def as_xls(rows):
    book, output = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Sheet1")
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save(output)
    return output.getvalue()


def as_ods(rows):
    book, sheet, output = (
        opendocument.OpenDocumentSpreadsheet(),
        table.Table(name="A"),
        io.BytesIO(),
    )
    for cells in rows:
        sheet.addElement(row := table.TableRow())
        for value in cells or [""]:
            kind = {"valuetype": "string"}
            kind = kind if isinstance(value, str) else {"valuetype": "float", "value": value}
            row.addElement(cell := table.TableCell(**kind))
            cell.addElement(text.P(text=str(value)))
    book.spreadsheet.addElement(sheet)
    book.write(output)
    return output.getvalue()


SAVED_AS = {
    "a_xlsx": as_xlsx(Sheet1=ROWS, Sheet2=[]),
    "a_xls": as_xls(ROWS),
    "a_ods": as_ods(ROWS),
    "text_xls": b"Student ID\tCRN\n007\t11310.0\n7\t1E10\n7\tNA\n",
    "a_zip": zipped(**{"in/a.xlsx": as_xlsx(Sheet1=ROWS), "in/~$a.xlsx": "lock"}),
}


@pytest.mark.parametrize("name", SAVED_AS)
def test_identifiers_stay_text_in_every_kind_of_workbook(write, name):
    problem = read_problem(*write(**{name: SAVED_AS[name]}), periods=3)
    assert enrolments(problem) == {"007": ["11310"], "7": ["1E10", "NA"]}


def test_typed_dates_times_percentages_and_merged_cells_are_read(write):
    book = as_xlsx(
        Registrations=ROWS,
        Slots=[
            ["Date", "Start", "Length"],
            [date(2027, 2, 1), time(9), timedelta(hours=2)],
            [("2027-02-02",), time(9), time(1, 30)],
            [None, "2pm", 90],
        ],
        Needs=[["student", "extra time"], ["007", 0.25]],
        Notes=[["Ask about the hall"]],
        old=[["student", "exam"], ["x", "y"]],
    )
    problem = read_problem(*write(a_xlsx=book))
    assert [(f"{each.start:%m-%d %H:%M}", each.minutes) for each in problem.periods] == [
        ("02-01 09:00", 120),
        ("02-02 09:00", 90),
        ("02-02 14:00", 90),
    ]
    assert [student.extra_percent for student in problem.students] == [25, 0]
    assert sum("was skipped" in warning for warning in problem.warnings) == 2


def test_all_of_a_workbooks_faults_come_at_once_by_sheet_and_row(write):
    book = as_xlsx(
        enrolments=[["student", "exam"], ["ann", "ART"], ["bob"]],
        exams=[["exam", "duration"], ["ART", "long"]],
        periods=[["date", "start", "end"], [], ["2027-02-30", "9am", "11am"]],
        rules=[["rule", "exams", "value"], ["only", "ARTS", 1]],
    )
    with pytest.raises(InputError) as caught:
        read_problem(*write(a_xlsx=book))
    assert [fault.partition(":")[0] for fault in caught.value.faults] == [
        f'a.xlsx, sheet "{sheet}", row {row}'
        for sheet, row in (("enrolments", 3), ("exams", 2), ("periods", 3), ("rules", 2))
    ]


def test_a_stray_far_cell_is_refused_and_does_not_end_the_process(write):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "student")
        sheet.write("XFD1048576", "x")
    with pytest.raises(InputError, match="Delete any stray cell"):
        read_problem(*write(a_xlsx=output.getvalue()), periods=3)


def test_workbooks_that_unpack_to_too_much_are_refused_unread(write, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_WORKBOOK_BYTES", 15_000)
    big = zipped(**{"xl/a.xml": " " * 10_000})
    with pytest.raises(InputError, match=r"b\.xlsx: unpacks to over"):
        read_problem(*write(a_xlsx=big, b_xlsx=big), periods=3)


@examples(25)
@given(st.sampled_from(["a_xlsx", "a_xls", "a_ods"]), st.integers(0, 10**6), st.binary(max_size=3))
def test_a_damaged_workbook_is_read_or_refused(tmp_path_factory, name, place, noise):
    def damaged(data):
        return data[: place % len(data)] + noise + data[place % len(data) + len(noise) :]

    data = SAVED_AS[name]
    if zipfile.is_zipfile(io.BytesIO(data)):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = {each: archive.read(each) for each in archive.namelist()}
        cells = next(each for each in parts if each.endswith(("sheet1.xml", "content.xml")))
        data = zipped(**parts | {cells: damaged(parts[cells])})
    else:
        data = damaged(data)
    (path := tmp_path_factory.mktemp("damaged") / name.replace("_", ".")).write_bytes(data)
    try:
        assert read_problem(path, periods=3).students
    except InputError as error:
        assert_names_a_cure(error)


@pytest.mark.parametrize("as_workbook", [True, False])
def test_an_offices_problem_converts_to_tables_that_read_back_whole(write, as_workbook):
    files = csv_files(office_tables(Recipe(40, 200)))
    options = {"weights": "staff=hard adjacent=2", "time_zone": "Asia/Tokyo"} | OFFICE_DATES
    problem = read_problem(*write(a_zip=zipped(**files)), **options)
    tables = problem_tables(problem)
    copy = (
        {"a_xlsx": workbook_bytes(tables)}
        if as_workbook
        else {"a_zip": zipped(**csv_files(tables))}
    )
    again = read_problem(*write(**copy))
    assert again == problem
    assert [rule.typed for rule in again.rules] == [rule.typed for rule in problem.rules]


@pytest.mark.parametrize(
    "options",
    [
        {"periods": 7},
        {"periods": 5, "week": "4,4,0,0,0,0,0", "seats": 9, "spread": "lunch"},
        {"periods": 30, "week": "3,3,3,3,3,1,0", "spread": "none", "weights": "clashes=0"},
    ],
)
def test_options_and_awkward_names_travel_in_a_converted_workbook(write, options):
    awkward = ENROLMENTS + "007,=1+1\n=A1,<r>&</r>\n"
    problem = read_problem(*write(a_csv=awkward), **options)
    again = read_problem(*write(b_xlsx=workbook_bytes(problem_tables(problem))))
    assert replace(again, name="a") == problem


def test_the_template_with_only_enrolments_filled_in_is_a_problem(write):
    tables = {**template_tables(), "enrolments": (("student", "exam"), [("007", "ART")])}
    problem = read_problem(*write(a_xlsx=workbook_bytes(tables)), periods=2)
    assert (enrolments(problem), problem.warnings) == ({"007": ["ART"]}, ())
