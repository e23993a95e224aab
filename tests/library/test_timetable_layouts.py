"""Timetables as other offices lay them out."""

import pytest
import xlsxwriter

from solver import InputError, read_origin, read_problem, read_timetable
from solver.model.origin import GONE

ENROLMENTS = "student,exam\nS1,AAA101\nS1,BBB102\nS2,AAA101\nS3,CCC103\n"
DAYS = {"first_day": "2027-05-10", "last_day": "2027-05-12"}  # Monday to Wednesday
TWO, THREE = "09:00-12:00,14:00-17:00", "09:00-11:00,13:00-15:00,16:00-18:00"


@pytest.fixture
def problem_with(write):
    def make(times=TWO, enrolments=ENROLMENTS, days=DAYS, **files):
        return read_problem(*write(enrolments_csv=enrolments, **files), times=times, **days)

    return make


@pytest.fixture
def periods(problem_with, write):
    """Counted from 1."""

    def read(text, *more, **files):
        timetable = read_timetable(problem_with(*more, **files), *write(t_csv=text))
        return [period + 1 for period in timetable.periods]

    return read


def grid(first="Morning", second="Evening", cell="AAA101; CCC103"):
    return f'Date,{first},{second}\n2027-05-10,"{cell}",NO EXAM\n2027-05-11,-,BBB102\n'


def listing(header, first, second):
    return f"{header}\nAAA101,{first}\nBBB102,{second}\nCCC103,{first}\n"


@pytest.mark.parametrize(
    "sessions",
    [
        ("Morning", "Evening"),
        ("Morning session", "Afternoon session"),
        ("F.N.", "A.N."),
        ("AM", "PM"),
        ("Session 1", "Session 2"),
        ("Shift-I", "Shift-II"),
        ("1st sitting", "2nd sitting"),
        ("1", "2"),
        ("Matin", "Après-midi"),
        ("09:00", "14:00"),
        ("9:00-12:00", "2:00-5:00"),
        ("9-12", "2-5pm"),
        ("0900-1200", "1400-1700"),
        ("Session 2 (09:00 AM to 12:00 PM)", "Session 3 - 02:00 PM to 05:00 PM"),
    ],
)
def test_sessions_are_read_across_down_and_in_a_list(periods, sessions):
    first, second = sessions
    turned = f",10 May 2027,11 May 2027\n{first},AAA101 CCC103,\n{second},,BBB102\n"
    listed = listing("exam,date,session", f"2027-05-10,{first}", f"2027-05-11,{second}")
    assert [periods(text) for text in (grid(*sessions), turned, listed)] == [[1, 4, 1]] * 3


@pytest.mark.parametrize(
    "text",
    [
        "Summer exams\n\nDay,Date,FN,AN\nMonday,10/05/2027,AAA101,\nMonday,,CCC103,\n"
        "Tuesday,11/05/2027,Holiday,BBB102\n\n,,,Controller of Examinations\n",
        "Date,Morning,,Afternoon,\n,Code,Title,Code,Title\n10 May,AAA101,Algebra,,\n"
        ",CCC103,Chemistry 2,,\n11 May (Tuesday),,,BBB102,Botany\n",
        "Tag;Früh;Spät\n;9.00-12.00 Uhr;14.00-17.00 Uhr\n"
        "Montag, 10.05.2027;AAA101, CCC103;\nDienstag, 11.05.2027;;BBB102\n",
        ",Monday\n,2027-05-10\nAM,AAA101\n,CCC103\n\n,Tuesday\n,2027-05-11\nPM,BBB102\n",
        "Day,AM,PM,Notes\nMon,AAA101/CCC103,,AAA101 is open book\nTue,,BBB102,\n",
        listing("Course,Date,Time,Slot", "2027-05-10,09:00 AM to 12:00 PM,A", "2027-05-11,2pm,D"),
        listing("exam,date,start,slot", "2027-05-10,09:00,1", "2027-05-11,14:00,2"),
        listing("exam,date,start,slot", "2027-05-10,09:00,101", "2027-05-11,14:00,104"),
        listing("exam,date,slot", "2027-05-10,1", "2027-05-11,2"),
        listing("exam,date,slot", "2027-05-10,FN", "2027-05-11,AN"),
        listing("exam,date", "10/05/2027 FN", "11/05/2027 AN"),
        listing("exam,date,slot,timing", "2027-05-10,A,9-12", "2027-05-11,D,2-5pm"),
        listing("Asignatura,Fecha,Duración,Hora", "10/05/2027,3:00,9:00", "11/05/2027,3:00,14:00"),
        listing("Aine,Päev,Kell,Lõpp", "10.05.2027,9.00,12.00", "11.05.2027,14.00,17.00"),
        listing("", "2027-05-10,09:00", "2027-05-11,14:00"),
        listing("exam,day,session", "Mon,am", "Tue,pm"),
        listing("exam,when,marked", "10 May 09:00,12 May", "11 May 14:00,12 May"),
        listing("Épreuve,Créneau", "1", "4"),
        "Printed,2027-05-12\nHora,Examen,Fecha\n9:00,AAA101,2027-05-10\n9:00,CCC103,2027-05-10\n"
        "14:00,BBB102,2027-05-11\n",
        "Date,Time,Courses\n2027-05-10,9am,AAA101; CCC103\n2027-05-11,9am,No exam\n,2pm,BBB102\n",
        "Roll No,Course Code,Date,Session\nS1,AAA101,2027-05-10,FN\nS2,AAA101,2027-05-10,FN\n"
        "S1,BBB102,2027-05-11,AN\nS3,CCC103,2027-05-10,FN\n",
    ],
)
def test_other_layouts(periods, text):
    assert periods(text) == [1, 4, 1]


@pytest.mark.parametrize(
    "cell",
    [
        "AAA101 Algebra\nCCC103 Chemistry 101",
        "AAA 101 - Algebra (LH101), ccc103: Waves, Light & Sound (45)",
        "Algebra (AAA101)\nRoom 204\nChemistry (CCC103)\nB201",
    ],
)
def test_titles_and_rooms_beside_the_codes(periods, cell):
    assert periods(grid(cell=cell)) == [1, 4, 1]


@pytest.mark.parametrize(
    "cell", ["AAA101 Algebra (Hall); CCC103 Chemistry B2", "Hall: AAA101\nB2: CCC103"]
)
def test_rooms_in_a_cell_are_kept(problem_with, write, cell):
    problem = problem_with(rooms_csv="room,seats\nB2,9\nHall,9\n")
    rooms = read_timetable(problem, *write(t_csv=grid(cell=cell))).rooms
    assert [[problem.rooms[room].name for room, _ in each] for each in rooms] == [
        ["Hall"],
        [],
        ["B2"],
    ]


def test_exams_named_by_words_or_numbers(periods):
    words = "student,exam\na,ART\nb,BIO\nc,CHE\n"
    text = "Date,AM,PM\n2027-05-10,ART; CHE The art of mixing,\n2027-05-11,,BIO\n"
    assert periods(text, TWO, words) == [1, 4, 1]
    with pytest.raises(InputError, match='exam "Geography" is not in'):
        periods(text.replace("ART;", "ART; Geography;"), TWO, words)
    text = "Date,Session 1,Session 2\n2027-05-10,1; 10,\n2027-05-11,,2\n"
    assert periods(text, TWO, "student,exam\na,01\nb,02\nc,10\n") == [1, 4, 1]


def test_three_words_for_three_periods(periods):
    text = "Date,Morning,Afternoon,Evening\n2027-05-10,AAA101,BBB102,CCC103\n"
    assert periods(text, THREE) == [1, 2, 3]


def test_a_workbook_with_a_sheet_for_each_day(problem_with, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "t.xlsx") as book:
        for row in (("2027-05-10", "AAA101\nCCC103", ""), ("2027-05-11", "", "BBB102")):
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, ("Date", "Morning", "Evening"))
            sheet.write_row(1, 0, row)
    assert read_timetable(problem_with(), tmp_path / "t.xlsx").periods == (0, 3, 0)


@pytest.mark.parametrize(
    ("text", "times", "complaint"),
    [
        (grid(), THREE, 'line 3, column "Evening": "Evening" does not show.*13:00, 16:00. Write'),
        (grid("Session 1", "Session 2"), THREE, '"Session 1" does not show which period'),
        (grid(), "09:00-12:00", '"Evening" is none of the periods on 2027-05-11'),
        (grid(cell="AAA101 CCC103 ZZZ999"), TWO, 'column "Morning": exam "ZZZ999" is not in'),
        (grid(cell="AAA101, CCC103 Heat, ZZ 99 Zoos"), TWO, 'exam "ZZ 99" is not in'),
        (grid(cell="AAA101 (ZZZ999) CCC103"), TWO, 'exam "ZZZ999" is not in'),
        (grid(cell="AAA101-2, CCC103"), TWO, 'exam "AAA101-2" is not in'),
        (grid(cell="Zoology"), TWO, 'exam "Zoology" is not in'),
        (grid(second="Online"), TWO, 'column "Online": exam "BBB102" has no session'),
        (grid().replace("05-11", "05-32"), TWO, 'line 3.*exam "BBB102" has no day'),
        (grid().replace("05-11", "05-21"), TWO, "line 3.*no period on 2027-05-21"),
        (
            "Day,Date,AM,PM\nMon,2027-05-10,AAA101 CCC103,\nMon,2027-05-11,,BBB102\n",
            TWO,
            'line 3.*"Mon 2027-05-11" is not that weekday',
        ),
        (listing("exam,date,slot", "2027-05-10,A", "2027-05-11,D"), TWO, "2 periods match"),
        (
            listing("exam,slot,date,start", "1,2027-05-10,09:00", "4,2027-05-12,09:00")
            + "AAA101,3,2027-05-11,09:00",
            TWO,
            "line 3: period 4 starts at 2027-05-11 14:00, but",
        ),
    ],
)
def test_what_is_unclear_is_refused_by_its_cell(periods, text, times, complaint):
    with pytest.raises(InputError, match=complaint):
        periods(text, times)


def test_an_earlier_grid_may_name_what_has_gone(problem_with, write):
    problem = problem_with(days=DAYS | {"last_day": "2027-05-10"})
    origin = read_origin(problem, *write(t_csv=grid(cell="AAA101 ZZZ999 CCC103")))
    assert (origin.periods, origin.withdrawn) == ((0, GONE, 0), ("ZZZ999",))
