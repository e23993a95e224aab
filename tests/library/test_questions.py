"""Files that could mean two things get a question, whose answers have been tried."""

import shlex

import pytest

from solver import InputError, read_problem
from solver.export.csv_text import csv_files
from solver.export.problem_tables import problem_tables
from solver.read.tables import enrolment_sense
from solver.season.from_problem import data_of
from solver.season.to_problem import build_problem
from tests.library.test_reading import enrolments, zipped
from tests.library.test_workbooks import as_xlsx

TAKEN = "student,exam\nS1,MAT101\nS1,PHY102\nS2,MAT101\nS3,BIO103\n"
DAYS = "date,start,duration\n2027-05-10,09:00,180\n"
ROOM_ROWS = "A1,30\nA2,45\nB7,120\n"


@pytest.fixture
def read(write):
    def read_with(options=None, **files):
        return read_problem(*write(**files), need_periods=False, **options or {})

    return read_with


@pytest.fixture
def ask(read):
    """The one question, and the problem that each of its answers gives."""

    def ask_about(**files):
        with pytest.raises(InputError) as caught:
            read(**files)
        (question,) = caught.value.questions
        problems = [read(answer.fields, **files) for answer in question.answers]
        for answer, problem in zip(question.answers, problems, strict=True):
            assert answer.counts["enrolments"] == sum(problem.exam_sizes)
            assert shlex.join(answer.options) in str(caught.value)
        return question, problems

    return ask_about


@pytest.mark.parametrize(
    "text",
    [
        "ID,COD_COURSE,SECTION\n9001,MAT101,1\n9001,PHY102,1\n9002,MAT101,2\n9003,BIO103,1",
        "Roll No,Course,Sub Code\n9001,BSc,MAT101\n9001,BSc,PHY102\n9002,BA,MAT101\n9003,BA,BIO103",
        "Matière;Étudiant\nMAT101;9001\nPHY102;9001\nMAT101;9002\nBIO103;9003",
        "student,exam\n学号,课程号\n9001,MAT101\n9001,PHY102\n9002,MAT101\n9003,BIO103",
        "student,exam\n9001,MAT101 PHY102\n9002,MAT101\n9003,BIO103\n9001,PHY102 MAT101",
        "student,Exams,,\n,MAT101,PHY102,BIO103\n9001,x,x,\n9002,x,,\n9003,,,x",
        "exam,9001,9002,9003\nMAT101,x,x,\nPHY102,x,,\nBIO103,,,x",
        "9002,MAT101\n9003,BIO103\n9001,MAT101,PHY102",
        "```csv\nstudent,exam\n9001,MAT101\n9001,PHY102\n9002,MAT101\n9003,BIO103\n```",
    ],
)
def test_cells_count_for_more_than_headers(read, text):
    taken = {"9001": ["MAT101", "PHY102"], "9002": ["MAT101"], "9003": ["BIO103"]}
    assert enrolments(read(a_csv=text)) == taken


def test_a_sheet_for_each_exam_may_have_a_line_to_sign_on(read):
    top, foot = ["Student ID", "Name", "Programme"], [None, None, "Signed"]
    lists = {"MAT101": [top, [9001, "A"], [9002, "B"], foot], "PHY102": [top, [9001, "A"], foot]}
    problem = read(a_xlsx=as_xlsx(**lists))
    assert enrolments(problem) == {"9001": ["MAT101", "PHY102"], "9002": ["MAT101"]}


def test_a_heading_may_be_a_student(ask):
    blocks = "Student 1\nMAT 101\nPHY 102\nBIO 103\nStudent 2\nMAT 101\nBIO 103\n"
    assert enrolments(ask(a_txt=blocks)[1][0])["Student 2"] == ["BIO 103", "MAT 101"]


def test_a_stray_mark_is_named_by_its_cell(ask):
    question, problems = ask(a_csv="student,Algebra,Optics,Logic\n1,x,x,\n2,`,x,x\n3,x,,x")
    assert 'B3 ("`")' in question.text
    assert [problem.exam_sizes[0] for problem in problems] == [2, 3]


def test_a_name_that_is_known_codes_joined_is_questioned(ask):
    question, (split, kept) = ask(a_csv=TAKEN + "S4,MAT101BIO103\n")
    assert "line 6" in question.text
    assert (enrolments(split)["S4"], len(split.exams)) == (["BIO103", "MAT101"], 3)
    assert enrolments(kept)["S4"] == ["MAT101BIO103"]


def test_nobody_with_two_exams_is_questioned_unless_the_headers_are_examplans(ask, read):
    rows = "".join(f"S{n},BSC{n % 2}01\n" for n in range(6))
    assert "nobody takes two exams" in ask(a_csv="Student ID,Course\n" + rows)[0].text
    assert len(read(a_csv="student,exam\n" + rows).students) == 6


def test_one_number_under_several_subjects_is_questioned(ask):
    text = "student,Dept,course\n1,MA,101\n1,PH,102\n2,PH,101\n2,MA,102\n3,MA,101"
    assert [len(problem.exams) for problem in ask(a_csv=text)[1]] == [4, 2]


def test_cohorts_have_as_many_students_as_their_head_counts(ask, read):
    stated = read(a_csv="cohort,size,exams\nY1,30,MAT101;PHY102\nY2,12,PHY102")
    assert (stated.exam_sizes, stated.students[0].group) == ((30, 42), "Y1")
    plan = "Kurs,Gruppe,Anzahl\nMAT101,Y1,30\nPHY102,Y1,30\nPHY102,Y2,12"
    assert ask(a_csv=plan)[1][0].exam_sizes == (30, 42)
    apart = {"cohorts_csv": "cohort,size\nY1,30\nY2,12", "b_csv": "exam,cohort\nA,Y1\nB,Y1\nB,Y2"}
    assert read({"tables": "b.csv=cohorts"}, **apart).exam_sizes == (30, 42)


@pytest.mark.parametrize(
    "files",
    [
        {"b_csv": "id,name,capacity\n1,A1,30\n2,A2,45\n3,B7,120"},
        {"salles_csv": "Salle;Places\n" + ROOM_ROWS.replace(",", ";")},
        {"b_csv": "Room No,Rows,Columns\nA1,5,6\nA2,5,9\nB7,10,12"},
        {"b_csv": "id,capacity,Projector,Computers\nA1,30,1,0\nA2,45,0,1\nB7,120,1,1"},
        {"b_csv": "Derslik,Ders Kapasitesi,Sinav Kapasitesi\nA1,60,30\nA2,90,45\nB7,240,120"},
    ],
)
def test_rooms_are_told_by_their_seats(read, files):
    rooms = read(
        a_zip=zipped(**{"a.csv": TAKEN, **{n[:-4] + ".csv": t for n, t in files.items()}})
    ).rooms
    assert [(room.name, room.seats) for room in rooms] == [("A1", 30), ("A2", 45), ("B7", 120)]


def test_a_file_that_looks_like_rooms_is_not_skipped_unasked(ask):
    folder = zipped(**{"a.csv": TAKEN, "b.csv": "Tila,Paikat\n" + ROOM_ROWS})
    assert [len(problem.rooms) for problem in ask(a_zip=folder)[1]] == [3, 0]


@pytest.mark.parametrize(
    "stray",
    [
        "invigilator,quota\nAnn Lee,12\nBo Ray,30",
        "Date,Morning,Evening\n2027-05-10,MAT101,PHY102",
        "Ask about the hall\nand the keys",
    ],
)
def test_other_files_in_a_folder_are_still_skipped(read, stray):
    problem = read(a_zip=zipped(**{"a.csv": TAKEN, "b.csv": stray}))
    assert (problem.rooms, problem.periods, len(problem.exams)) == ((), (), 3)
    assert "b.csv was skipped" in problem.warnings[0]


def test_a_timetable_that_is_given_with_a_problem_is_skipped(read):
    problem = read(a_csv=TAKEN, b_csv="Date,Morning,Evening\n2027-05-10,MAT101,PHY102")
    assert problem.warnings == ("b.csv was skipped: it is a timetable.",)


def test_a_table_of_exams_is_joined_by_the_column_that_the_enrolments_use(read):
    exams = "id,code,name\n11,MAT101,Algebra\n12,PHY102,Optics"
    problem = read(a_csv="student_id,course_id\n1,11\n1,12\n2,11", courses_csv=exams)
    assert [(exam.name, exam.title) for exam in problem.exams] == [
        ("11", "Algebra"),
        ("12", "Optics"),
    ]


@pytest.mark.parametrize(
    ("table", "periods"),
    [
        (
            "day,time\nSunday,08:00-09:00\nSunday,09:30-11:30\nMonday,14:00-15:00",
            [(6, True, 60), (6, True, 120), (7, False, 60)],
        ),
        (
            "slot,day,session\n1,1,1\n2,1,2\n3,3,1",
            [(0, True, None), (0, False, None), (2, True, None)],
        ),
    ],
)
def test_periods_without_dates_keep_their_days_in_a_workbook_and_a_season(read, table, periods):
    problem = read(a_csv=TAKEN, timeslots_csv=table)
    assert [(each.day, each.morning, each.minutes) for each in problem.periods] == periods
    assert read(b_zip=zipped(**csv_files(problem_tables(problem)))).periods == problem.periods
    assert build_problem(data_of(problem)).problem.periods == problem.periods


def test_a_first_day_dates_periods_that_have_weekdays(read):
    table = "day,time\nTue,9am-11am\nFri,9am-11am\nMon,9am-11am"
    problem = read({"first_day": "2027-05-10"}, a_csv=TAKEN, periods_csv=table)
    assert [each.start.day for each in problem.periods] == [11, 14, 17]


@pytest.mark.parametrize(
    ("table", "starts"),
    [
        (
            "Fecha,Hora 1,Hora 2\n2027-05-10,10:00,16:00\n2027-05-11,10:00,",
            ["10 10", "10 16", "11 10"],
        ),
        ("Date,09:00,14:00\n2027-05-10,x,x\n2027-05-11,,x", ["10 09", "10 14", "11 14"]),
        ("date,session\n2027-05-10,FN\n2027-05-10,AN\n2027-05-11,AN", ["10 09", "10 14", "11 14"]),
        ("date,start,duration\n01/02/2027,09:00,90\n02/02/2027,09:00,90", ["01 09", "02 09"]),
    ],
)
def test_what_a_table_of_periods_leaves_open_is_asked(ask, table, starts):
    likeliest = ask(a_csv=TAKEN, slots_csv=table)[1][0]
    assert [f"{each.start:%d %H}" for each in likeliest.periods] == starts


def test_hours_with_a_point_are_questioned_unless_they_are_plainly_fractions(ask, read):
    problems = ask(a_csv=TAKEN, exams_csv="exam,hours\nBIO103,2.45\nMAT101,1.30")[1]
    assert [[exam.minutes for exam in each.exams[:2]] for each in problems] == [
        [165, 90],
        [147, 78],
    ]
    assert read(a_csv=TAKEN, exams_csv="exam,hours\nBIO103,2.25").exams[0].minutes == 135


def test_extra_time_over_100_percent_is_questioned_once(ask, read):
    total, extra = ask(a_csv=TAKEN, students_csv="student,extra time\nS1,150%\nS2,25%")[1]
    assert [[s.extra_percent for s in each.students[:2]] for each in (total, extra)] == [
        [50, 25],
        [150, 25],
    ]
    assert read(b_zip=zipped(**csv_files(problem_tables(extra)))).students == extra.students


@pytest.mark.parametrize(
    ("words", "percent", "note"),
    [
        ("25% extra time", 25, ""),
        ("Time and a half", 50, ""),
        ("30min/hour; rest breaks", 50, "rest breaks"),
        ("10 min rest breaks per hour", 0, "10 min rest breaks per hour"),
        ("#N/A", 0, ""),
    ],
)
def test_extra_time_in_words(read, words, percent, note):
    problem = read(a_csv=TAKEN, students_csv=f"student,extra time\nS1,{words}")
    for its in (
        problem,
        build_problem(
            data_of(read({"periods": 2}, b_zip=zipped(**csv_files(problem_tables(problem)))))
        ).problem,
    ):
        assert (its.students[0].extra_percent, its.students[0].note) == (percent, note)


@pytest.mark.parametrize("words", ["extra time", "yes", "25 or 50"])
def test_extra_time_with_no_clear_amount_is_refused(read, words):
    with pytest.raises(InputError, match="line 2: the extra time is"):
        read(a_csv=TAKEN, students_csv=f"student,extra time\nS1,{words}")


def test_a_students_details_add_up_over_rows_and_tables(read):
    taken, notes = "student,exam,extra time\nS1,A,25%", "student,note\nS1,scribe\nS1,ground floor"
    (student,) = read(a_csv=taken, students_csv=notes).students
    assert (student.extra_percent, student.note) == (25, "scribe, ground floor")


def test_a_student_who_lost_their_zeros_keeps_their_extra_time(read):
    problem = read(a_csv="student,exam\n007,A", students_csv="student,extra time\n7,25%")
    assert problem.students[0].extra_percent == 25


def test_a_numbered_column_reaches_only_the_enrolments(read):
    files = {
        "a_csv": "courseId,takers\nAA101,2\nBB102,1",
        "b_csv": "who,what\nS1,AA101 BB102\nS2,AA101",
    }
    problem = read({"columns": ["student=1", "exams=2"]}, **files)
    assert enrolments(problem) == {"S1": ["AA101", "BB102"], "S2": ["AA101"]}


def test_a_column_that_is_chosen_for_a_file_says_what_the_file_holds(read):
    rooms = "id,name,capacity\nR1,Hall,30\nR2,Lab,20"
    problem = read({"columns": "b.csv:room=id"}, a_csv=TAKEN, b_csv=rooms)
    assert [room.name for room in problem.rooms] == ["R1", "R2"]


def test_every_column_of_remarks_is_part_of_a_rules_note(read):
    rules = "rule,exams,value,note,Remarks\nnot,MAT101,1,Hall shut,ask Jo"
    assert (
        read({"periods": 3}, a_csv=TAKEN, rules_csv=rules).rules[0].typed.note == "Hall shut ask Jo"
    )


def test_a_workbooks_error_is_refused_by_cell_where_it_matters(read):
    taken = [["student", "exam", "title"], ["S1", "MAT101", "=NA()"]]
    book = as_xlsx(enrolments=taken, rules=[["rule", "exams", "value"], ["not", "=B9", 1]])
    with pytest.raises(InputError) as caught:
        read({"periods": 3}, a_xlsx=book)
    (fault,) = caught.value.faults
    assert 'sheet "rules", row 2: there is no value in B2' in fault


def test_too_many_students_are_refused_before_they_are_read(read, monkeypatch):
    monkeypatch.setattr(enrolment_sense, "MOST_STUDENTS", 2)
    with pytest.raises(InputError, match="its students are over the limit of 2"):
        read(a_csv=TAKEN)
