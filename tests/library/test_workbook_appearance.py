"""What a workbook shows is what it means."""

import io
import re
import zipfile

import pytest
import xlsxwriter
import xlwt
from odf import number, opendocument, style, table, text

from solver import read_problem
from solver.errors import Findings
from solver.read.sheets.sheet import sheets_of
from solver.read.sheets.source import Source
from solver.read.sheets.workbook_cells.number_formats import number_format, plain
from tests.library.test_reading import enrolments, zipped

NEVER = "#UNCALCULATED"


def opened(data):
    findings = Findings()
    return sheets_of(Source("a", data), findings)[0].grids[0], findings.warnings


def xlsx(fill):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as book:
        fill(book.add_worksheet("A"), lambda code: book.add_format({"num_format": code}))
    return output.getvalue()


def rewritten(data, change, part="sheet1.xml"):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    return zipped(
        **{name: change(xml) if name.endswith(part) else xml for name, xml in parts.items()}
    )


def with_cells(cells):
    rows = f'<sheetData><row r="1">{cells}</row></sheetData>'
    return rewritten(xlsx(lambda *_: None), lambda xml: xml.replace("<sheetData/>", rows))


def ods(*rows, columns=(), styles=()):
    book, sheet, output = (
        opendocument.OpenDocumentSpreadsheet(),
        table.Table(name="A"),
        io.BytesIO(),
    )
    for each in styles:
        book.styles.addElement(each)
    for each in (*columns, *rows):
        sheet.addElement(each)
    book.spreadsheet.addElement(sheet)
    book.write(output)
    return output.getvalue()


def ods_row(*cells, **attributes):
    row = table.TableRow(**attributes)
    for each in cells:
        row.addElement(ods_cell(each, valuetype="string") if isinstance(each, str) else each)
    return row


def ods_cell(shown, **attributes):
    cell = table.TableCell(**attributes)
    if shown is not None:
        cell.addElement(text.P(text=shown))
    return cell


@pytest.mark.parametrize(
    ("value", "code", "shown"),
    [
        (123, "0000000", "0000123"),
        (123, "0000;[Red]-0000", "0123"),
        (18.1, "0.00", "18.10"),
        (18.1, "0.000_)", "18.100"),
        (18.125, "0.00", "18.125"),
        (1.5, "0", "1.5"),
        (9001, "0.00", "9001"),
        (1, "0%", "100%"),
        (0.07, "0.00%", "7%"),
        (0.125, "0%", "12.5%"),
        (11310, "0%", "11310"),
        (25, '0"%"', "25%"),
        (7, '"S"000', "S007"),
        (7, r"\S000", "S007"),
        (7, '000"A"', "007A"),
        (101, '"Room "General', "Room 101"),
        (1234567, r"000\-00\-0000", "001-23-4567"),
        (2, '0" h"', "2 h"),
        (30, '0" seats"', "30"),
        (30, '"max. "0', "30"),
        (1200, "#,##0.00", "1200"),
        (1200, r"#\ ##0", "1200"),
        (1200, '"CHF "#,##0', "1200"),
        (5, "[$€-407]0.00", "5"),
        (5, '"R$"0', "5"),
        (123456789012, "0.00E+00", "123456789012"),
        (1.5, "# ?/?", "1.5"),
        (-5, "000", "-5"),
        (5, '"yes";;"no"', "5"),
    ],
)
def test_a_number_is_what_its_format_shows_and_loses_nothing(value, code, shown):
    found = number_format(code)
    assert (found.show(value) if found else plain(value)) == shown


def test_formatted_numbers_reach_the_problem(write):
    def fill(sheet, styled):
        sheet.write_row(0, 0, ["student", "exam"])
        for row, (student, exam) in enumerate([("0000000", "0.00"), ("0.00", "0.000")], start=1):
            sheet.write(row, 0, 122 + row, styled(student))
            sheet.write(row, 1, 18.1, styled(exam))

    problem = read_problem(*write(a_xlsx=xlsx(fill)), periods=2)
    assert enrolments(problem) == {"0000123": ["18.10"], "124": ["18.100"]}


@pytest.mark.parametrize(
    "dialect",
    [
        str,
        lambda xml: re.sub(r' r="\w+"', "", xml),
        lambda xml: re.sub(r'<c (r="\w+") ([^>]*)>', r"<c \2 \1>", xml).replace('"', "'"),
        lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
    ],
    ids=["usual", "unnumbered", "reordered", "prefixed"],
)
def test_xlsx_shows_errors_formats_and_what_is_hidden(dialect):
    def fill(sheet, styled):
        sheet.write_row(0, 0, [1, "text"], styled("0%"))
        sheet.write(1, 0, 7, styled("000"))
        sheet.write_formula(1, 1, "=NA()", None, "#N/A")
        sheet.write_row(2, 0, ["x", 'hidden="1" t="e" s="1"'])
        for row in (1, 2, 3):
            sheet.set_row(row, options={"hidden": True})
        sheet.set_column("B:Z", options={"hidden": True})

    grid, warnings = opened(rewritten(xlsx(fill), dialect))
    assert grid.rows[:2] == [["100%", "text"], ["007", "#N/A"]]
    assert grid.errors == {2: {1: "#N/A"}}
    assert "2 rows are hidden or filtered out (the first is row 2)" in warnings[0]
    assert "1 column is hidden (column B)" in warnings[1]


@pytest.mark.parametrize(
    ("cells", "shown"),
    [
        ('<c r="B1"><f>A1</f><v /></c>', ["", NEVER]),
        ('<c r="A1" t="str"><f>B1</f></c>', [NEVER]),
        ('<c r="A1"><f t="shared" si="0"/></c>', [NEVER]),
        ('<c r="A1" t="str"><f>""</f><v></v></c><c r="B1"><v>1</v></c>', ["", "1"]),
        ('<c r="A1"><f>1+1</f><v>0</v></c><c r="B1"><v>1</v></c>', [NEVER, "1"]),
        ('<c r="A1"><f>1-1</f><v>0</v></c><c r="B1"><f>1/2</f><v>0.5</v></c>', ["0", "0.5"]),
    ],
)
def test_a_formula_without_a_real_result_is_an_error(cells, shown):
    grid, _ = opened(with_cells(cells))
    assert grid.rows == [shown]
    assert grid.errors == ({1: {shown.index(NEVER): NEVER}} if NEVER in shown else {})


def test_a_zero_is_real_unless_the_workbook_asks_to_be_calculated():
    data = with_cells('<c r="A1"><f>1-1</f><v>0</v></c>')
    data = rewritten(data, lambda xml: xml.replace('fullCalcOnLoad="1"', ""), "workbook.xml")
    assert opened(data)[0].rows == [["0"]]


def test_ods_shows_errors_and_merged_cells():
    merged = ods_cell(
        "#REF!", formula="of:=#REF!", valuetype="string", stringvalue="", numberrowsspanned=2
    )
    grid, _ = opened(
        ods(
            ods_row(ods_cell("MAT", valuetype="string", numberrowsspanned=2), merged, "x"),
            ods_row(table.CoveredTableCell(numbercolumnsrepeated=2), "y"),
            ods_row(ods_cell("", formula='of:=""'), ods_cell(None, formula="of:=1")),
        )
    )
    assert grid.rows == [["MAT", "#REF!", "x"], ["MAT", "#REF!", "y"], ["", NEVER, ""]]
    assert grid.errors == {1: {1: "#REF!"}, 2: {1: "#REF!"}, 3: {1: NEVER}}


def test_ods_shows_formats_and_what_is_hidden():
    padded = number.NumberStyle(name="N1")
    padded.addElement(number.Text(text="S"))
    padded.addElement(number.Number(minintegerdigits=3))
    cells = ods_cell("", valuetype="float", value=7), ods_cell("", valuetype="percentage", value=1)
    grid, warnings = opened(
        ods(
            ods_row("a", "b"),
            ods_row(*cells, numberrowsrepeated=2, visibility="filter"),
            columns=[table.TableColumn(defaultcellstylename="id", visibility="collapse")],
            styles=[padded, style.Style(name="id", family="table-cell", datastylename="N1")],
        )
    )
    assert grid.rows[1:] == [["S007", "100%"]] * 2
    assert "2 rows are hidden" in warnings[0]
    assert "(column A)" in warnings[1]


def test_xls_shows_errors_formats_and_what_is_hidden():
    book, output = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("A")
    sheet.write(0, 0, 123, xlwt.easyxf(num_format_str="00000"))
    sheet.row(0).set_cell_error(1, 0x17)
    sheet.row(0).hidden = sheet.col(1).hidden = True
    book.save(output)
    grid, warnings = opened(output.getvalue())
    assert (grid.rows, grid.errors) == ([["00123", "#REF!"]], {1: {1: "#REF!"}})
    assert len(warnings) == 2


def test_bare_values_are_read_with_a_warning_if_no_more_can_be():
    data = with_cells('<c r="A1"><v>1</v></c>')
    grid, warnings = opened(rewritten(data, lambda xml: xml + "<", "styles.xml"))
    assert grid.rows == [["1"]]
    assert "only its bare values" in warnings[0]


def test_text_has_no_errors():
    assert opened(b"a,b\n#N/A,1\n")[0].errors == {}
