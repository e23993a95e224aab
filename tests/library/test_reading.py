"""Enrolments, Toronto files, and the files around them."""

import io
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import InputError, inspect_problem, read_problem
from solver.read.options import ProblemOptions
from solver.read.problem_files import assemble_problem
from solver.read.sheets.source import Source
from solver.storage.problem import dump_problem, load_problem
from tests.support.examples import examples
from tests.support.problems import ENROLMENTS, EXAMPLE, PERIODS, problems, problems_with_policies

CLEAN = "student,exam\n007,Génie 1\n007,NA\n7,NA\n7,1E10\n"
SAVED_AS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-le"),
    "Windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old Mac": CLEAN.replace("\n", "\r"),
    "decomposed": CLEAN.replace("é", "e\u0301"),
    "semicolons": "sep=;\n" + CLEAN.replace(",", ";"),
    "title and blanks": "Exams, winter\n\n" + CLEAN.replace("\n", ",,\n,,\n"),
    "spaces": CLEAN.replace(",", "\u00a0, ").replace("e 1", "e\u00a01"),
    "quotes": '"student" ,"exam"\n"007", "Génie 1" \n"007","NA"\n"7","NA"\n"7","1E10"',
    "other headers": CLEAN.replace("student,exam", "# Student ID,COURSE_CODE"),
    "reordered": "exam,name,student\n1E10,x,7\nNA,x,7\nna,y,007\nGénie 1,y,007\nNA,x,7\n",
    "totals": CLEAN + "Total,4\n",
    "two exports joined": CLEAN + CLEAN,
    "dropped": CLEAN.replace("exam", "exam,status") + "7,Génie 1,Dropped\n8,X,wait-listed\n",
}


def enrolments(problem):
    return {s.name: [problem.exams[exam].name for exam in s.exams] for s in problem.students}


def zipped(**files):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return output.getvalue()


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_file_as_people_save_it_reads_as_the_clean_one(write, form):
    problem = read_problem(*write(export_csv=SAVED_AS[form]), periods=3)
    assert enrolments(problem) == {"007": ["Génie 1", "NA"], "7": ["1E10", "NA"]}
    assert [exam.name for exam in problem.exams] == ["1E10", "Génie 1", "NA"]


@pytest.mark.parametrize(
    ("form", "warning"),
    [
        ("Windows", "line 2: this is not UTF-8"),
        ("reordered", '"na" as "NA"'),
        ("two exports joined", "4 repeated enrolments"),
        ("dropped", "2 rows left out"),
    ],
)
def test_nothing_is_assumed_or_skipped_silently(write, form, warning):
    assert warning in " ".join(read_problem(*write(a_csv=SAVED_AS[form]), periods=3).warnings)


def test_a_stu_file_finds_its_crs_and_skips_blank_lines(write):
    stu, _ = write(x_stu="0001 0002 \n\n2 3 3\n", x_crs="0001 1\n0002 2\n0003 1\n0004 0\n")
    problem = read_problem(stu, periods=3)
    assert enrolments(problem) == {"1": ["0001", "0002"], "3": ["0002", "0003"]}
    assert problem.exam_sizes == (1, 2, 1, 0)
    assert problem.warnings == ("x.stu: 1 repeated enrolment counted once.",)


def test_files_a_folder_and_a_zip_give_one_problem(write):
    tables = {f"term/{path.name}": path.read_bytes() for path in EXAMPLE.iterdir()}
    litter = {"__MACOSX/._rules.csv": "\0", "notes.txt": "hello", "old.csv": "exam,period\nA,1\n"}
    from_zip = read_problem(*write(department_zip=zipped(**tables, **litter)))
    assert from_zip == read_problem(EXAMPLE)
    assert from_zip.rules == read_problem(*EXAMPLE.glob("*.csv")).rules
    assert "notes.txt was skipped" in from_zip.warnings[0]


@pytest.mark.parametrize(
    ("files", "complaint"),
    [
        ({"a_csv": ""}, "a.csv, line 1: the file is empty"),
        ({"a_csv": "ann,ART\n"}, 'a.csv, line 1: no header.*"student,exam"'),
        ({"a_csv": "student,exam\n"}, "a.csv: there are no enrolments"),
        ({"a_csv": "student,exam\nann,\n\n,ART\n"}, "line 2: the exam is.*\n.*line 4: the student"),
        ({"a_csv": "student,exam\n1,A\n#N/A,B\n"}, "line 3: the student is missing"),
        ({"a_csv": "student,exam\nann,ART,BIO\n"}, "a.csv, line 2: the row has more cells"),
        ({"a_csv": 'student,exam\nann,A\nbob,"B\ncat,C\n'}, "a.csv, line 3: a quotation mark"),
        ({"a_csv": "student,course,module\na,b,c\n"}, 'line 1: both "course" and "module"'),
        ({"a_csv": b"student,exam\n\x00\x01\x02"}, "a.csv, line 2: this is not text"),
        ({"a_csv": CLEAN.encode() + b"8,G\xe9nie 1\n"}, "a.csv, line 6: a character is damaged"),
        ({"a_xls": "<html><table>"}, "a.xls: this is a web page"),
        ({"a_xlsx": zipped(sheet="")}, "a.xlsx: this is no workbook"),
        ({"a_zip": b"PK\x03\x04 cut short"}, "a.zip: this zip is damaged"),
        ({"a_zip": zipped(**{"a.pdf": "x"})}, "a.zip: holds no CSV"),
        ({"a_csv": ENROLMENTS, "x_stu": "1 2"}, "x.stu, a.csv belong to different problems"),
        ({"periods_csv": PERIODS}, "periods.csv: no enrolments were found"),
        ({"x_stu": "1 2\n1 9\n", "x_crs": "1 2\n2 1\n"}, 'x.stu, line 2: exam "9" is not in x.crs'),
        ({"x_stu": "1\n", "x_crs": "1 1\n2 many\n"}, "x.crs, line 2:.*Give an exam and its size"),
        ({"x_stu": "1 2\n1,2\n"}, 'x.stu, line 2: "1,2" is not an exam number'),
        ({"x_crs": "1 1\n"}, "Add x.stu"),
        ({"x_stu": " ".join(map(str, range(300)))}, "300 exams, over the limit of 200"),
    ],
)
def test_a_malformed_file_is_refused_by_file_line_and_cure(write, files, complaint):
    with pytest.raises(InputError, match=complaint):
        read_problem(*write(**files), periods=5)


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({}, r"a.csv does not say how many periods.*--periods N"),
        ({"periods": 0}, "from 1 to 500"),
        ({"periods": 5, "seats": "lots"}, 'seats is "lots"'),
        ({"periods": 5, "week": "3,3"}, "seven days"),
        ({"periods": 5, "week": "0,0,0,0,0,0,0"}, "seven days"),
        ({"periods": 5, "spread": "overnight"}, "--week"),
        ({"periods": 5, "spread": "calendar"}, "periods table"),
        ({"periods": 5, "spread": "wide"}, "Use proximity"),
        ({"periods": 5, "weights": "colour=2"}, "Use clashes"),
        ({"periods": 5, "weights": "wishes=hard"}, "Give a whole number"),
        ({"periods": 5, "time_zone": "Mars"}, "such as Europe/London"),
        ({"periods": 5, "encoding": "runes"}, "such as cp1250"),
        ({"periods": 5, "weights": "seats"}, "NAME=NUMBER"),
    ],
)
def test_bad_options_name_the_cure(write, options, complaint):
    with pytest.raises(InputError, match=complaint):
        read_problem(*write(a_csv=ENROLMENTS), **options)


SOUND_FILES = {
    "enrolments.csv": ENROLMENTS.encode(),
    "periods.csv": PERIODS.encode(),
    "exams.csv": b"exam,title,duration,staff\nART,Art,2h,x;y\n",
    "rules.csv": b"rule,exams,students,value,weight\nonly,ART,ann,Fri am..2027-01-11 14:00;2,3\n",
    "policies.csv": b"rule,exams,value\nat most,>1,2 in 24h\nspans,ART,2\norder,ART;BIO,\n",
    "students.csv": b"student,extra time\nann,25%\nbob,15 min per hour\n",
    "settings.csv": b"setting,value\ntime zone,UTC\nweights,staff=hard\n",
    "wide.txt": b"id,course1,role1,course2\n1,A,student,B\n",
    "matrix.txt": b"student;MA101;PH102\n1;x;1\n",
    "x.stu": b"1 2\n2 3\n",
    "x.zip": zipped(**{"a.csv": ENROLMENTS, "periods.csv": PERIODS}),
}
NOISE = st.binary(max_size=4) | st.text('",;.\n\r\t -:0912²apm', max_size=5).map(str.encode)


@examples(500)
@given(
    st.sampled_from(list(SOUND_FILES)), st.lists(st.tuples(st.integers(0, 400), NOISE), max_size=3)
)
def test_a_corrupted_file_is_read_or_refused_but_never_crashes(name, edits):
    data = SOUND_FILES[name]
    for place, noise in edits:
        data = data[: place % (len(data) + 1)] + noise + data[place % (len(data) + 1) + 1 :]
    others = {n: d for n, d in SOUND_FILES.items() if n.endswith(".csv") and name.endswith(".csv")}
    sources = [Source(*each) for each in (others | {name: data}).items()]
    try:
        problem = assemble_problem(sources, ProblemOptions(periods=5))
    except InputError as error:
        assert_names_a_cure(error)
    else:
        assert load_problem(dump_problem(problem)) == problem
        assert inspect_problem(problem).enrolments


def assert_names_a_cure(error):
    assert all(". " in fault or "more errors" in fault for fault in error.faults)


@given(problems() | problems_with_policies())
def test_a_stored_problem_comes_back_whole(problem):
    assert load_problem(dump_problem(problem)) == problem
