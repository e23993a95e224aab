"""What offices do to their lists is read as it is meant, asked about, or named by its cell."""

import io

import pytest
import xlsxwriter
import xlwt
from odf import style, table, text

from solver import InputError
from solver.read.assembly import Assembly
from solver.read.options import ProblemOptions
from solver.read.sheets.source import Source
from solver.revision.revise import renewed
from tests.library import test_questions
from tests.library.test_questions import TAKEN
from tests.library.test_reading import enrolments
from tests.library.test_workbook_appearance import ods, opened
from tests.library.test_workbooks import as_xlsx

read, ask = test_questions.read, test_questions.ask

BOTH = {"1": ["MAT101", "PHY102"], "2": ["MAT101"]}


def warnings(problem):
    return " ".join(problem.warnings)


@pytest.mark.parametrize(
    ("header", "gone", "stays"),
    [
        ("Withdrawn", "Y", "N"),
        ("Dropped?", "✓", ""),
        ("Is cancelled (Y/N)", "TRUE", "FALSE"),
        ("Withdrawal date", "2027-02-01", ""),
        ("Enrolled", "No", "Yes"),
        ("Status", "abgemeldet", "angemeldet"),
        ("Status", "withdrawn", "not withdrawn"),
        ("Statut", "Désinscrit", "Inscrit"),
        ("Estado", "Baja", "Matriculada"),
    ],
)
def test_those_who_have_left_are_left_out(read, header, gone, stays):
    rows = f"1,MAT101,{stays}\n1,PHY102,{stays}\n2,MAT101,{stays}\n2,PHY102,{gone}"
    assert enrolments(read(a_csv=f"student,exam,{header}\n{rows}")) == BOTH


@pytest.mark.parametrize("choice", ["status=3", "withdrawn=3"])
def test_a_flag_that_is_chosen_is_not_turned_round(read, choice):
    rows = "student,exam,Withdrawn\n1,MAT101,N\n1,PHY102,N\n2,MAT101,N\n2,PHY102,Y"
    assert enrolments(read({"columns": [choice]}, a_csv=rows)) == BOTH


@pytest.mark.parametrize(
    ("header", "value"), [("Can drop", "Y"), ("Drop date", "2027-02-01"), ("Estado", "DF")]
)
def test_other_columns_leave_nobody_out(read, header, value):
    rows = "".join(f"\n{student},{exam},{value}" for student in BOTH for exam in BOTH[student])
    assert enrolments(read(a_csv=f"student,exam,{header}{rows}")) == BOTH


@pytest.mark.parametrize("header", ["Subject,Paper", "Course,Paper", "Subject,Component"])
def test_a_paper_is_named_with_its_subject(read, header):
    rows = "1,Art,Paper 1\n1,Art,Paper 2\n1,Law,Paper 1\n2,Law,Paper 1"
    exams = f"{header},Minutes\nArt,Paper 1,60\nArt,Paper 2,90\nLaw,Paper 1,45"
    problem = read(a_csv=f"Candidate Number,{header}\n{rows}", exams_csv=exams)
    minutes = {exam.name: exam.minutes for exam in problem.exams}
    assert minutes == {"Art Paper 1": 60, "Art Paper 2": 90, "Law Paper 1": 45}


def test_papers_may_have_other_names(read):
    subjects = ("Welsh", "French", "Dutch")
    rows = (
        f"\n{9000 + n},{subjects[(n + k) % 3]},{paper}"
        for n in range(9)
        for k in (0, 1)
        for paper in ("Reading", "Writing")
    )
    assert len(read(a_csv="Student ID,Subject,Paper" + "".join(rows)).exams) == 6


CLASSES = {"7A": ("Ann Ash", "Bob Birch"), "7B": ("Cy Cole", "Ann Dale")}


def test_classes_that_each_count_from_one_are_asked_about(ask):
    top = ["Roll No", "Name", "Subject 1", "Subject 2"]
    sheets = {
        title: [top, *([n, name, "MAT101", "PHY102"] for n, name in enumerate(names, 1))]
        for title, names in CLASSES.items()
    }
    question, (apart, named, same) = ask(a_xlsx=as_xlsx(**sheets))
    assert 'sheet "7B", row 2' in question.text
    assert list(enrolments(apart)) == ["7A 1", "7A 2", "7B 1", "7B 2"]
    assert (len(named.students), len(same.students)) == (4, 2)


def test_a_column_may_have_the_classes(ask):
    rows = (
        f"\n{form},{n},{name},{exam}"
        for form, names in CLASSES.items()
        for n, name in enumerate(names, 1)
        for exam in ("MAT101", "PHY102")
    )
    _, problems = ask(a_csv="Class,student,Name,exam" + "".join(rows))
    assert list(enrolments(problems[0])) == ["7A 1", "7A 2", "7B 1", "7B 2"]


@pytest.mark.parametrize(
    "names",
    [
        ("Ann Ash", "ASH Ann B.", "Bo Li"),
        ("Ann Ash", "A. Ash", "Bo"),
        ("Maths", "Physics", "Maths"),
    ],
)
def test_spellings_and_titles_are_not_other_people(read, names):
    rows = "student,exam,Name\n1,MAT101,{}\n1,PHY102,{}\n2,MAT101,{}".format(*names)
    assert enrolments(read(a_csv=rows)) == BOTH


def test_a_name_in_two_columns_is_one(read):
    people = [f"{a},{b}" for a in ("Ash", "Birch", "Cole") for b in ("Ann", "Bob", "Cy", "Di")]
    codes = ("MAT101", "PHY102", "BIO103")
    rows = (f"\n{name},{codes[(n + k) % 3]}" for n, name in enumerate(people[1:]) for k in (0, 1))
    assert len(read(a_csv="Surname,Forename,Exam" + "".join(rows)).students) == 11


@pytest.mark.parametrize(
    ("exams", "minutes"),
    [
        ("Exam,Hours,Minutes\nMAT101,1,30\nPHY102,2,", [90, 120]),
        ("Exam,Duration (mins),Duration (hours)\nMAT101,30,1\nPHY102,45,0", [90, 45]),
        ("Exam,Hours,Minutes\nMAT101,3,90\nPHY102,4,45", [90, 45]),
    ],
)
def test_hours_and_minutes_are_added_up(read, exams, minutes):
    assert [e.minutes for e in read(a_csv=TAKEN, exams_csv=exams).exams[1:]] == minutes


@pytest.mark.parametrize("mark", ['""""', "〃", "Ditto", "-do-"])
def test_a_ditto_is_the_cell_above(read, mark):
    assert enrolments(read(a_csv=f"student,exam\n1,PHY102\n{mark},MAT101\n2,{mark}")) == BOTH


@pytest.mark.parametrize("rows", ["〃,A\n1,B", '",A\n2,B\n",C', '1,"\n2,B\n3,"'])
def test_a_ditto_that_cannot_be_read_is_refused(read, rows):
    with pytest.raises(InputError, match="line 2"):
        read(a_csv=f"student,exam\n{rows}")


@pytest.mark.parametrize(
    "top", ["Any College,\nPrinted 03/05/2027,Page {} of 2", "03/05/2027,Seite {} von 2"]
)
def test_what_each_page_repeats_is_skipped(read, top):
    pages = enumerate(("1,MAT101\n1,PHY102", "2,MAT101"), 1)
    report = "".join(f"{top.format(n)}\nStudent ID,Module Code\n{rows}\n" for n, rows in pages)
    assert enrolments(read(a_csv=f"{report}End of report,3 records")) == BOTH


def test_an_index_may_run_on_below_the_rows(read):
    assert enrolments(read(a_csv=",student,exam\n0,1,MAT101\n1,1,PHY102\n2,2,MAT101\n3,,")) == BOTH


def test_a_file_of_withdrawals_is_asked_about(ask):
    _, problems = ask(a_csv=TAKEN, withdrawals_csv="student,exam\nS3,BIO103\nS4,MAT101")
    assert [sum(each.exam_sizes) for each in problems] == [3, 4, 5]
    assert len(problems[0].exams) == 2
    assert 'not enrolled: "S4" in "MAT101"' in warnings(problems[0])


def test_a_file_after_the_drops_is_not(read):
    assert len(read(after_drops_csv=TAKEN, late_csv="student,exam\nS4,MAT101").students) == 4


def test_skipping_an_old_copy_is_not_remembered_for_the_new():
    sources = [Source(name, TAKEN.encode()) for name in ("new.csv", "old.csv")]
    assembly = Assembly(sources, ProblemOptions.parse(tables=["old.csv=skip"]))
    assembly.problem(need_periods=False)
    assert not assembly.answers


def struck_xlsx():
    with xlsxwriter.Workbook(output := io.BytesIO()) as book:
        sheet, struck = book.add_worksheet(), book.add_format({"font_strikeout": True})
        sheet.write_column("A1", ["a", "b"])
        sheet.write_blank("B1", None, struck)
        sheet.write("B2", "c", struck)
    return output.getvalue()


def struck_xls():
    book, output = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("A")
    sheet.write(0, 0, "a")
    sheet.write(1, 1, "c", xlwt.easyxf("font: struck_out on"))
    book.save(output)
    return output.getvalue()


def struck_ods():
    struck, rows = style.Style(name="s", family="table-cell"), [table.TableRow(), table.TableRow()]
    struck.addElement(style.TextProperties(textlinethroughstyle="solid"))
    for row, more in ((0, {}), (1, {}), (1, {"stylename": "s"})):
        rows[row].addElement(cell := table.TableCell(valuetype="string", **more))
        cell.addElement(text.P(text="a"))
    return ods(*rows, styles=[struck])


@pytest.mark.parametrize("book", [struck_xlsx, struck_xls, struck_ods])
def test_struck_cells_are_named(book):
    assert "struck through in 1 row (B2)" in opened(book())[1][0]


@pytest.mark.parametrize(
    ("files", "warning"),
    [
        ({"b_csv": "student,course1,course2\nS4,MAT101,Free"}, '"Free" (b.csv, cell C2)'),
        ({"b_csv": "student,MAT101,Fee paid\nS4,Y,Y"}, '"Fee paid" (b.csv, cell C1)'),
        ({"b_csv": "student,exam\n007,MAT101\n7,PHY102"}, '"7" (b.csv, cell A3) differ only in'),
        ({"rooms_csv": "room,seats,Available\nA,9,Yes\nB,9,No"}, 'in spite of C3 ("No")'),
        ({"rooms_csv": "room,seats,Remark\nA,9,closed"}, 'in spite of C2 ("closed")'),
    ],
)
def test_doubtful_cells_are_named(read, files, warning):
    assert warning in warnings(read(a_csv=TAKEN, **files))


@pytest.mark.parametrize("top", ["Student ID,Exam", "Étudiant,Matière"])
def test_tables_side_by_side_are_refused(read, top):
    with pytest.raises(InputError, match=r"at D1 .* Move its rows below"):
        read(a_csv=f"{top},,{top}\n91,MAT101,,92,MAT101\n91,PHY102,,93,PHY102")


@pytest.mark.parametrize(
    "periods",
    [
        "Datum;Beginn;Ende\n15.02.2027;9.00;11.00\n15.02.2027;13.00;15.00",
        "Datum;Beginn;Ende\n15.02.2027;9 Uhr;11 Uhr\n15.02.2027;13 Uhr;15.00 Uhr",
        "slot,date,duration\nMon 9AM,2027-02-15,2h\nMon 1PM,2027-02-15,2h",
        "date,session\n2027-02-15,Early (09:00-11:00)\n2027-02-15,Late (13:00-15:00)",
    ],
)
def test_times_are_found(read, periods):
    found = read(a_csv=TAKEN, slots_csv=periods).periods
    assert [(each.start.hour, each.minutes) for each in found] == [(9, 120), (13, 120)]


def test_teachers_are_not_among_the_students(read):
    rows = "A,S1|S2|S3,T1\nB,S2|S4,T2\nC,S1|S4|S5,T3\nD,S3|S5,T4"
    assert len(read(a_csv=f"ExamID,Students,Teacher\n{rows}").students) == 5


def test_seats_may_have_a_point_for_thousands(read):
    rooms = "Raum;Plätze\nMesse;{}\nHS 1;120"
    assert read(a_csv=TAKEN, räume_csv=rooms.format("1.200")).rooms[0].seats == 1200
    with pytest.raises(InputError, match=r'line 2: seats is "30\.000"'):
        read(a_csv=TAKEN, räume_csv=rooms.format("30.000"))


def test_scientific_numbers_are_written_out_or_refused(read):
    problem = read(a_csv="student,subject,course number\n1.20E+01,MAT,2.01E+02\n12,MAT,202")
    assert enrolments(problem) == {"12": ["MAT 201", "MAT 202"]}
    with pytest.raises(InputError, match=r"line 3: .* has lost digits"):
        read(a_csv="student,exam\n1.23457E+11,A\n1.23457E+11,A")


def test_a_class_list_may_have_one_student(read):
    lists = {"MAT101_csv": "Student ID\n9001\n9002\n9003", "PHY102_csv": "Student ID\n9001"}
    assert len(read(**lists, BIO103_csv="Student ID\n9002\n9003").exams) == 3


def test_one_odd_course_number_does_not_part_the_others_from_their_subjects(read):
    rows = "student,subject,course number\n1,MAT,101\n1,PHY,101\n2,MAT,{}"
    assert enrolments(read(a_csv=rows.format("about 7")))["1"] == ["MAT 101", "PHY 101"]
    assert enrolments(read(a_csv=rows.format("\uff11\uff10\uff11")))["2"] == ["MAT 101"]
    with pytest.raises(InputError, match=r"line 4\) is a spreadsheet's error"):
        read(a_csv=rows.format("#REF!"))


def test_a_student_is_found_in_spite_of_a_mark_for_thousands(read):
    problem = read(a_csv="student,exam\n24001,A", students_csv='student,group\n"24,001",team')
    assert problem.students[0].group == "team"


def test_newer_files_may_hold_only_withdrawals(read):
    old, gone = read({"periods": 3}, a_csv=TAKEN), b"student,exam\nS2,MAT101"
    options = ProblemOptions.parse(assume=["withdrawals=remove"])
    new = renewed(old, [Source("withdrawals.csv", gone)], options, "").problem
    assert list(enrolments(new)) == ["S1", "S3"]
