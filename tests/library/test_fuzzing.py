"""Valid inputs, damaged at random, are read or refused. Nothing else is ever raised."""

import io
import re
import zipfile
from functools import cache
from random import Random

import pytest

from solver import InputError
from solver.read.cells.extra_time import read_arrangements
from solver.read.cells.season_dates import daily_sittings
from solver.read.cells.values import one_date, search_seconds, sitting_minutes, time_and_minutes
from solver.read.cells.when import read_when
from solver.read.options import ProblemOptions
from solver.read.problem_files import assemble_problem
from solver.read.sheets.source import Source
from solver.read.timetables.files import timetable_in
from tests.library.test_itc2007 import EXAM, SLN
from tests.library.test_reading import zipped
from tests.library.test_workbooks import as_ods, as_xlsx
from tests.support.examples import share_of
from tests.support.layouts import HEADERS, LAYOUTS, Office

TOKEN = re.compile(r"\w+|\W")
ODD = (
    *("", "0", "-1", "1.5", "007", "99999", "9" * 30, "9" * 5000, "1e999", "nan", "inf", "2.5E+09"),
    *("²", "①", "٣", "ß", "İ", "〃", "\x00", "\u2028", "\xa0", "😀", "x" * 300, "#N/A", "@sheet"),
    *("24:00", "23:59", "9999-12-31", "0001-01-01", "31/02/2027", "Sun", "pm", "null", "Total"),
    *("..", "\n\n", *"\"',;:|\t\n []{}()<>=+-*/%#&.\\"),
)
TABLES = {
    "enrolments.csv": "student,exam,status,Name\n1,A1,RE,Al\n1,B2,,Al\n2,A1,,Bo\n3,C3,,C\n3,B2,W,C",
    "exams.csv": "exam,title,hours,minutes,department,staff\nA1,Art,1,30,X,Al;Bo\nB2,Law,2,,Y,Bo",
    "students.csv": "student,group,extra time\n1,team,25%\n2,,15 min per hour",
    "periods.csv": "date,start,duration,seats,penalty\n2027-05-10,09:00,3h,50,0\n"
    "2027-05-10,2pm,120,,5\n2027-05-11,09:00-12:00,,,",
    "rooms.csv": "room,seats,type,building,unavailable,group\n"
    "Hall,30,hall,N,Tue am,\nLab,9,,S,,team",
    "together.csv": "codes\nC3;D4",
    "settings.csv": "setting,value\ntime zone,Europe/London\nspread,calendar\nseats,100",
    "rules.csv": "rule,exams,students,value,weight\nonly,A1,,2027-05-10 am;1..2,\norder,A1;B2,,,\n"
    "at most,,,2 in 24h,50\nnot,,team,Tue 09:00-17:00,20\nroom,>1,,hall,\n"
    "spans,C3,,2,\nearly,X,,,3",
}
OTHER_TABLES = {
    "cohorts.csv": "cohort,size,exams\nYear 1,4,A1;B2\nYear 2,3,B2;C3",
    "slots.csv": "day,session\nMon,Early 9AM\nMon,Late 1PM\nTue,Early 9AM",
    "räume.csv": "Raum;Reihen;Spalten;Plätze\nAula;30;40;1.200\nHS 1;4;5;20",
    "withdrawals.csv": "student,exam\nYear 1 #1,A1",
}
TORONTO = {"a.stu": "0001 0002\n0002 0003\n\n0001", "a.crs": "0001 2\n0002 2\n0003 1"}
OPTIONS = (
    {"periods": "12", "week": "3,3,3,3,3,1,0", "seats": "100", "weights": "same-day=3"},
    {"first_day": "2027-05-10", "last_day": "21/05/2027", "times": "09:00-12:00,2-4pm"}
    | {"days_off": "Fri,2027-05-17..2027-05-18", "time_zone": "Europe/London"},
    {"sessions": "day 1 am minutes=120; day 3 pm", "spread": "proximity", "encoding": "cp1250"},
    {"columns": "student=1\na.csv:exam=exam+#3\nheader=1\nunused=4..", "tables": "a.csv=enrolments"}
    | {"assume": "hours=clock\nlength=2h", "leave_out": "AU,guest"},
)
TIMETABLES = (
    (
        "a.csv",
        "exam,date,start,room,students\nA1,2027-05-10,09:00,Hall,2\nB2,10 May 2027,2pm,Lab,1",
    ),
    ("a.csv", "exam,period\nA1,1\nB2,2\nC3,3"),
    ("a.csv", "date,09:00,14:00\n2027-05-10,A1 (Hall),B2\n2027-05-11,C3,"),
    ("a.json", '{"exams": [{"exam": "A1", "period": 1, "room": "Hall", "students": 2}]}'),
    ("a.sol", "A1 0\nB2 1\nC3 2"),
)
CELLS = (
    (sitting_minutes, ("1h 30min", "1:30", "2.5 hours")),
    (search_seconds, ("90s", "1.5h")),
    (time_and_minutes, ("9-11am", "0900-1200", "9.00 Uhr", "09:00 to 12 noon")),
    (daily_sittings, ("09:00-12:00,14:00-16:00",)),
    (read_arrangements, ("25%, rest breaks", "15 min per hour", "time and a half", "1.25")),
    (lambda text: one_date(text, None), ("Mon 10th May 2027", "13/05/27")),
    (
        lambda text: read_when(text, problem_of(()).periods),
        ("Mon-Wed", "10 May 14:00..3", "Tue pm"),
    ),
)
ROWS = [["student", "exam", "exam length", "sum"], [7, "A1", 90, "=1/0"], [7, "B2", 60, 1.5]]


def damaged(text, random):
    for _ in range(random.choice((1, 1, 2, 4))):
        parts = random.choice((TOKEN.findall, TOKEN.findall, list, _lines))(text) or [""]
        numbers = [place for place, part in enumerate(parts) if part.isdigit()]
        place = random.choice(random.choice((numbers, ())) or range(len(parts)))
        other = random.choice(parts)
        new = random.choice((random.choice(ODD), random.choice(ODD), other, ""))
        end = place + random.choice((0, 1, 1, 1, 1, 1, 1, 3, len(parts)))
        text = "".join((*parts[:place], new, *parts[end:]))
    return text


def _lines(text):
    return text.splitlines(keepends=True)


def one_damaged(texts, random):
    name = random.choice(list(texts))
    return texts | {name: damaged(texts[name], random)}


def read(files, **options):
    sources = [
        Source(n, its if isinstance(its, bytes) else its.encode()) for n, its in files.items()
    ]
    return assemble_problem(sources, ProblemOptions.parse(**options), need_periods=False)


@cache
def problem_of(files):
    return read(dict(files) or TABLES)


def tables(random):
    read(one_damaged(random.choice((TABLES, TABLES, OTHER_TABLES)), random))


def rules(random):
    read(TABLES | {"rules.csv": damaged(TABLES["rules.csv"], random)})


def layouts(random):
    written = Office(random.random(), random.choice(HEADERS)).write(random.choice(list(LAYOUTS)))
    tops = {each.name: "".join(_lines(each.data.decode())[:12]) for each in written.sources[-4:]}
    read(one_damaged(tops, random))


def cells(random):
    parse, samples = random.choice(CELLS)
    parse(damaged(random.choice(samples), random))


def options(random):
    read({"a.csv": TABLES["enrolments.csv"]}, **one_damaged(random.choice(OPTIONS), random))


def benchmarks(random):
    read(one_damaged(random.choice((TORONTO, {"a.exam": EXAM})), random))


def timetables(random):
    name, text = random.choice((*TIMETABLES, ("a.sln", SLN)))
    problem = problem_of((("a.exam", EXAM),) if name == "a.sln" else ())
    timetable_in(problem, Source(name, damaged(text, random).encode()))


def workbooks(random):
    data = random.choice((as_xlsx(A=ROWS), as_ods(ROWS)))
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    name = random.choice([n for n in parts if re.search("sheet1|content|styles|book.xml$", n)])
    # Only values, mostly: broken XML is refused before this project's code sees it.
    pieces = re.split(r'((?<==")[^"]*(?=")|(?<=>)[^<]+(?=<))', parts[name])
    for place in random.choices(range(len(pieces) // 2 | 1, len(pieces), 2), k=2):
        pieces[place] = damaged(pieces[place], random)
    read({"a.xlsx": zipped(**parts | {name: "".join(pieces)})})


TRIES = {
    **{tables: 150, rules: 90, layouts: 60, cells: 6000, options: 450},
    **{benchmarks: 900, timetables: 450, workbooks: 15},
}


def test_the_samples_are_valid():
    assert read(TABLES).rules
    assert read(TORONTO).exams
    assert read({"a.xlsx": as_xlsx(A=ROWS)}).exams
    for given in OPTIONS:
        ProblemOptions.parse(**given)


@pytest.mark.parametrize("parser", TRIES)
def test_damaged_input_is_read_or_refused(parser):
    for seed in range(share_of(TRIES[parser])):
        try:
            parser(Random(seed))
        except InputError:
            continue
        except Exception as error:
            error.add_note(f"The seed was {seed}.")
            raise
