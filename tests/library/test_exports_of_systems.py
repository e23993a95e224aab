"""Enrolments as student systems and people lay them out."""

import pytest

from solver import InputError, inspect_problem, read_problem
from tests.library.test_reading import enrolments

TAKEN = {"01": ["MA101", "PH102"], "02": ["PH102"]}
LAYOUTS = {
    "SITS": "SPR_CODE,MOD_CODE,AYR_CODE,Period\n01,MA101,26,S1\n01,PH102,26,S1\n02,PH102,26,S1",
    "Canvas": """course_id,user_id,role,section_id,status
MA101,01,student,a,active
PH102,01,StudentEnrollment,a,active
PH102,02,student,b,active
MA101,02,student,a,deleted
,T1,teacher,a,active
PH102,T2,ta,a,active""",
    "Moodle": """username,firstname,email,course1,role1,course2,type2,enrolstatus2
01,x,x@example.org,MA101,student,PH102,1,0
02,y,y@example.org,PH102,,MA101,1,1
t,z,z@example.org,MA101,editingteacher,PH102,2,0""",
    "a name beside the number": "Student,Student No,Exam,Exam Code\nx,01,M,MA101\nx,01,P,PH102\n"
    "y,02,P,PH102",
    "a query's prefixes": "A.EMPLID,B.COURSE_CODE (text)\n01,MA101\n01,PH102\n02,PH102",
    "across": "ID,Course 1,Course 2,Course 3\n01,MA101,,PH102\n02,PH102,-\n03,,,",
    "across under one header": "student,courses\n01,MA101,PH102\n02,PH102",
    "across under repeated headers": "student,module,module\n01,MA101,PH102\n02,,PH102",
    "listed with commas": 'student,modules\n01,"MA101, PH102"\n02,PH102',
    "listed with spaces": "student,courses\n01,MA101 PH102\n02,PH102",
    "listed on lines": 'student,exam\n01,"MA101\nPH102"\n02,PH102;',
    "listed by a script": "student,exams\n01,\"['MA101', 'PH102']\"\n02,['PH102']",
    "matrix": "Student ID,Name,Year,MA101,PH102,Total\n01,x,1,x,X,2\n02,y,1,,✓,1",
    "matrix from a script": ",MA101,PH102\n01,1.0,1.0\n02,0.0,1.0",
    "spaces": "Exam list\nstudent exam\n01 MA101\n01  PH102\n02 PH102",
    "report": "Student ID   Course Code\n----------   -----------\n01           MA101\n"
    "01           PH102\n02           PH102\n\n3 rows selected.",
    "a block of titles": "Date:,4 Jan,Time:,10:00\nstudent,exam\n01,MA101\n01,PH102\n02,PH102",
    "namesakes": "Student,ID,Exam\nx y,01,MA101\nx y,01,PH102\nx y,02,PH102",
    "placeholders": "student,exam 1,exam 2\n01,MA101,PH102\n02,PH102,none\n03,TBC,N/A",
    "subtotals": "student,exam\n01,MA101\nMA101 Total,1\n01,PH102\n02,PH102",
    "listed in words": "student,courses\n01,MA101 and PH102\n02,PH102",
    "tildes": "student~exam\n01~MA101\n01~PH102\n02~PH102",
    "comments": "c Module\tStudent No\nMA101\t01\nc XX1\t09\nPH102\t01\nPH102\t02",
    "a header on two lines": '"Student\nID","Course\nCode"\n01,MA101\n01,PH102\n02,PH102',
    "guarded zeros": 'student,exam\n="01",MA101\n\'01,PH102\n02,PH102',
}
SPLIT_KEYS = {
    "Banner": """SPRIDEN_ID,CRN,SSBSECT_SUBJ_CODE,SSBSECT_CRSE_NUMB,SFRSTCR_RSTS_CODE
01,11310.0,MA,101.0,RE
01,11320,PH,102,RW
02,11321,PH,102,RE
02,11310,MA,101,DD
03,11310,MA,101,WL""",
    "PeopleSoft": "EMPLID,CLASS_NBR,SUBJECT,CATALOG_NBR,STDNT_ENRL_STATUS\n"
    "01,1,MA, 101,E\n01,2,PH, 102,E\n02,3,PH, 102,E\n02,1,MA, 101,D",
    "plain": "Student,Subject,Course,Section\n01,MA,101,A\n01,PH,102,A\n02,PH,102,B",
}


def read(write, text, **options):
    return read_problem(*write(export_csv=text), need_periods=False, **options)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_enrolments(write, layout):
    assert enrolments(read(write, LAYOUTS[layout])) == TAKEN


@pytest.mark.parametrize("system", SPLIT_KEYS)
def test_subject_and_number_make_one_exam_of_all_its_sections(write, system):
    taken = {"01": ["MA 101", "PH 102"], "02": ["PH 102"]}
    assert enrolments(read(write, SPLIT_KEYS[system])) == taken


def test_a_subject_beside_a_whole_code_is_not_part_of_it(write):
    text = "Student,Subject,Course Code\n01,Maths,MA101\n01,Physics,PH102\n02,Physics,PH102"
    assert enrolments(read(write, text)) == TAKEN


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (SPLIT_KEYS["Banner"], '2 rows left out as dropped, withdrawn or waitlisted ("DD": 1, "WL'),
        (LAYOUTS["Canvas"], "2 rows left out as not of students"),
        (LAYOUTS["across"], "1 row left out for having no exam"),
        (LAYOUTS["matrix"], 'columns not used or stored: "Name", "Year", "Total"'),
        (LAYOUTS["comments"], "1 comment skipped"),
        ("student,exam,status\n1,A,AU", 'unknown status or role ("AU": 1) kept'),
        ("student,exam\n1,MA101\n2,MA 101", "differ only in spaces"),
        ("student,exam,status\n1,A,RE\n1,A,DD", "1 enrolment with a row that is left out and"),
        ("student,exam,Term\n1,A,Fall\n1,B,Spring", '"Term" has several terms'),
        ("student,exam,Drop Date\n1,A,\n2,A,2027-02-01", "may mark students who have left"),
        ("student,Dept,course\n1,MA,101\n2,PH,101", "(--column exam=2+3)"),
        ("student,exam\nx y,A", "namesakes are one"),
        ("EMPLID,CLASS_NBR\n1,2", "sections are not merged"),
        ("student,exam\n1.23457E+11,A", "has lost digits in a spreadsheet"),
    ],
)
def test_what_is_skipped_or_doubtful_is_counted(write, text, warning):
    assert warning in " ".join(read(write, text).warnings)


def test_a_title_with_a_comma_or_a_line_break_is_one_exam(write):
    problem = read(write, 'student,exam\n1,"Calculus 1, part 2"\n1,"Modern\nhistory"')
    assert enrolments(problem) == {"1": ["Calculus 1, part 2", "Modern history"]}


def test_more_statuses_can_be_left_out(write):
    problem = read(write, "student,exam,status\n1,A,au\n2,A,RE", leave_out="AU, guest")
    assert enrolments(problem) == {"2": ["A"]}


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("Wer,Was\n01,MA101\n01,PH102\n02,PH102", ["student=wer", "exam=Was"]),
        ("Wer,Was\n01,MA101\n01,PH102\n02,PH102", ["student=1", "export.csv:exam=#2"]),
        ("MA101 01\nPH102 01\nPH102 02", ["student=2", "exam=1"]),
        ("01,MA101,PH102\n02,PH102", ["student=1", "exams=2.."]),
        ("student,course,module\n01,BSc,MA101\n01,BSc,PH102\n02,BA,PH102", ["exam=module"]),
        ("student,course,module\n01,BSc,MA101\n01,BSc,PH102\n02,BA,PH102", ["unused=course"]),
        ("01,MA101,student\n01,PH102,student\n02,PH102,student", ["student=1", "exam=2"]),
        ("a,b\nx,y\n01,MA101\n01,PH102\n02,PH102", ["header=2", "student=1", "exam=2"]),
    ],
)
def test_the_user_chooses_the_columns(write, text, columns):
    assert enrolments(read(write, text, columns=columns)) == TAKEN


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({}, "line 1: no column is known as the student or the exam.*--column student=N"),
        ({"columns": "student=Who\nexam=Was"}, 'No table has the column of "student=Who"'),
        ({"columns": "pupil=Wer"}, 'No table has a column "pupil"'),
        ({"columns": "other.csv:student=1"}, 'No file or sheet is called "other.csv"'),
        ({"columns": "student"}, "Write it as student=HEADER"),
        ({"tables": "export.csv=marks"}, 'There is no table "marks"'),
    ],
)
def test_unknown_columns_and_bad_choices_name_the_cure(write, options, complaint):
    with pytest.raises(InputError, match=complaint):
        read(write, "Wer,Was\n01,MA101\n", **options)


def test_a_number_chooses_a_column_of_the_enrolments_and_of_no_other_table(write):
    files = write(a_txt="01 MA101\n01 PH102\n02 PH102", b_csv="room,seats\nHall,9")
    problem = read_problem(*files, periods=3, columns=["student=1", "exam=2"])
    assert (enrolments(problem), problem.period_seats) == (TAKEN, (9, 9, 9))


def test_without_a_header_the_columns_are_told_by_their_values_and_that_is_said(write):
    problem = read(write, "".join(f"E{n % 7} S{n // 2}\n" for n in range(60)))
    assert (len(problem.exams), len(problem.students)) == (7, 30)
    assert "column 2 is the student, and column 1 is the exam" in problem.warnings[0]


def test_the_files_of_several_departments_are_joined(write):
    files = write(a_csv="student,exam\n01,MA101", b_csv="Module,Student\nPH102,01\nPH102,02")
    assert enrolments(read_problem(*files, periods=2)) == TAKEN


def test_a_file_named_after_its_students_holds_the_enrolments_if_no_other_does(write):
    files = write(students_csv=LAYOUTS["SITS"], exams_csv="exam,duration\nMA101,2h")
    assert enrolments(read_problem(*files, periods=2)) == TAKEN


def test_a_students_degree_is_no_exam_where_another_file_has_the_enrolments(write):
    files = write(a_csv=LAYOUTS["SITS"], students_csv="student,course,group\n01,BSc,late")
    problem = read_problem(*files, periods=2)
    assert (enrolments(problem), problem.students[0].group) == (TAKEN, "late")


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", ["Высшая математика", "История России", "Общая физика", "Русский язык"]),
        ("cp1253", ["Αρχαία ιστορία", "Γενική φυσική", "Γραμμική άλγεβρα", "Οργανική χημεία"]),
        ("cp932", ["日本の歴史", "物理学の基礎", "経済学入門", "線形代数とその応用"]),
    ],
)
def test_a_legacy_code_page_is_judged_on_the_whole_file(write, encoding, names):
    text = "student,exam\n" + "0,A\n" * 50_000 + "".join(f"1,{name}\n" for name in names)
    problem = read(write, text.encode(encoding))
    assert enrolments(problem)["1"] == names
    assert "line 50002: this is not UTF-8" in problem.warnings[0]


def test_an_encoding_can_be_named(write):
    problem = read(write, "student,exam\n1,Řeč".encode("cp1250"), encoding="windows-1250")
    assert (enrolments(problem), problem.warnings) == ({"1": ["Řeč"]}, ())


@pytest.mark.parametrize(
    ("file", "counts"),
    [
        ("toronto-untidy/sta-f-83-2.stu", (549, 138, 5417)),
        ("nottingham/enrolments.csv", (7896, 800, 33997)),
        ("nottingham/enrolements", (7896, 800, 33997)),
        ("cork", (12686, 717, 43002)),
        ("exports/iit-enrolments.csv", (2463, 256, 12891)),
        ("exports/uwi-enrolments.csv", (12008, 685)),
        ("exports/cork-enrolments.txt", (12688, 719)),
        ("exports/bucknell-wide.csv", (5,)),
    ],
)
def test_public_files_read_to_their_stated_counts(data, file, counts):
    found = inspect_problem(read_problem(data / file, need_periods=False))
    assert (found.students, found.exams, found.enrolments)[: len(counts)] == counts


def test_a_public_list_of_cross_listings_becomes_same_paper_rules(data):
    files = (data / "exports" / f"iit-{name}.csv" for name in ("enrolments", "crosslisted"))
    problem = read_problem(*files, need_periods=False)
    groups = [{problem.exams[exam].name for exam in rule.exams} for rule in problem.rules]
    assert {rule.kind for rule in problem.rules} == {"same paper"}
    assert (len(groups), min(map(len, groups))) == (5, 2)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ('id,combine_sub_code\n1,"MA101,PH102 ,XX1"', {}),
        ("Cross List ID,Course Code\nA,MA101\nB,XX1\nA,PH102", {}),
        ("codes\nMA101;PH102", {"tables": "x=together"}),
        ("exam,key\nMA101,a\nPH102,a", {"tables": "x=together"}),
        ("pair\nMA101;PH102", {"tables": "x=together", "columns": "codes=pair"}),
    ],
)
def test_cross_listings_come_as_lists_or_by_a_key(write, text, options):
    problem = read_problem(*write(a_csv=LAYOUTS["SITS"], x_csv=text), periods=2, **options)
    assert [(rule.kind, rule.exams) for rule in problem.rules] == [("same paper", (0, 1))]
    assert "1 student on several codes" in problem.warnings[-1]
