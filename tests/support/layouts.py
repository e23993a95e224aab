"""One random problem, written as different offices would write it."""

import csv
import io
from dataclasses import dataclass
from random import Random

from solver import InputError
from solver.read.options import ProblemOptions
from solver.read.problem_files import assemble_problem
from solver.read.sheets.source import Source

FIELDS = (
    *("student", "exam", "exams", "students", "name", "email", "row", "year", "programme"),
    *("section", "title", "teacher", "term", "mark", "room", "seats", "building"),
    *("date", "start", "end"),
)
KNOWN = (
    "Student ID|Course Code|Courses|Students|Name|Email|No|Year|Programme|Section|Course Title|"
    "Lecturer|Term|Grade|Room|Capacity|Building|Date|Start|End"
)
FOREIGN = (
    "N° étudiant|Code matière|Matières|Étudiants|Nom|Courriel|N°|Année|Filière|Groupe|Intitulé|"
    "Enseignant|Semestre|Note|Salle|Capacité|Bâtiment|Jour|Début|Fin",
    "Öğrenci No|Ders Kodu|Dersler|Öğrenciler|Ad Soyad|E-posta|Sıra|Yarıyıl|Bölüm|Şube|Ders Adı|"  # noqa: RUF001
    "Öğretim Üyesi|Dönem|Not|Derslik|Kapasite|Bina|Tarih|Başlangıç|Bitiş",  # noqa: RUF001
    "学号|课程号|课程|学生|姓名|邮箱|序号|年级|专业|教学班|课程名称|教师|学期|成绩|教室|容量|教学楼|日期|开始|结束",
    # Finnish and Swahili, of which the reader knows next to no word.
    "Tunnus|Opintojakso|Opintojaksot|Osallistujat|Nimi|Posti|Rivi|Vuosi|Ohjelma|Ryhmä|Otsikko|"
    "Opettaja|Kausi|Arvosana|Tila|Paikat|Rakennus|Päivä|Alkaa|Loppuu",
    "Mwanafunzi|Somo|Masomo|Wanafunzi|Jina|Barua|Safu|Mwaka|Shahada|Kundi|Kichwa|Mwalimu|Muhula|"
    "Alama|Chumba|Viti|Jengo|Tarehe|Mwanzo|Mwisho",
)
HEADERS = ("known", "foreign", "none")
SUBJECTS = ("MAT", "PHY", "BIO", "HIS", "ECO", "LAW")
SYLLABLES = ("ka", "ro", "vel", "mi", "zan", "tu", "bri", "lo", "quen", "ash")
STUDENT_IDS = (
    lambda n: str(20270000 + 37 * n),
    lambda n: f"{7 * n:07}",
    lambda n: f"S{n:03}",
    lambda n: f"27EE{n:03}",
    lambda n: str(9000 + n),
    lambda n: f"ab{1000 + 13 * n}",
)
EXAM_CODES = (
    lambda n: f"{SUBJECTS[n % 6]}{101 + 7 * n}",
    lambda n: f"{SUBJECTS[n % 6]} {1001 + 10 * n}",
    lambda n: f"{SUBJECTS[n % 6]}S{10001 + n}",
    lambda n: str(501 + n),
    lambda n: f"C{n + 1}",
)


@dataclass(frozen=True)
class Written:
    sources: list[Source]
    taken: set[tuple[str, str]]
    aliases: dict[str, str]  # a name, an address or a title may serve for an id
    rooms: dict[str, int]
    starts: list[str]

    def is_read_by(self, problem):
        def named(name):
            return self.aliases.get(name, name)

        taken = {
            (named(s.name), named(problem.exams[n].name)) for s in problem.students for n in s.exams
        }
        starts = [f"{period.start:%Y-%m-%d %H:%M}" for period in problem.periods if period.start]
        rooms = {room.name: room.seats for room in problem.rooms}
        return (taken, rooms, starts) == (self.taken, self.rooms, self.starts)


class Office:
    def __init__(self, seed, headers):
        self.random = random = Random(seed)
        words = {"known": KNOWN, "foreign": random.choice(FOREIGN), "none": ""}[headers]
        self.words = dict(zip(FIELDS, words.split("|"), strict=True)) if words else None
        exams = list(map(random.choice(EXAM_CODES), range(random.randint(5, 16))))
        students = list(map(random.choice(STUDENT_IDS), range(1, random.randint(15, 90))))
        self.taken = {each: random.sample(exams, random.randint(1, 4)) for each in students}
        self.takers = {e: [s for s in students if e in self.taken[s]] for e in exams}
        self.takers = {exam: its for exam, its in self.takers.items() if its}
        teachers = [self._words(2) for _ in range(4)]
        self.facts = {each: self._of_student(n) for n, each in enumerate(students)} | {
            each: {
                "title": f"{self._words(2)} {'ABCDEFGHIJKLMNOP'[n]}",
                "teacher": random.choice(teachers),
            }
            for n, each in enumerate(exams)
        }

    def write(self, layout):
        tables = LAYOUTS[layout](self)
        rooms, starts = {}, []
        if self.random.random() < 0.5:
            rooms = {
                f"R{100 + n}": self.random.randint(20, 300)
                for n in range(self.random.randint(3, 9))
            }
            rows = [{"room": r, "seats": n, "building": "North"} for r, n in rooms.items()]
            tables[self.random.choice(("rooms", "spaces"))] = self.table(
                rows, ["room", "seats"], ["row", "building"]
            )
        if self.random.random() < 0.5:
            times = (("09:00", "12:00"), ("14:00", "16:00"))
            rows = [
                {"date": f"2027-05-1{d}", "start": a, "end": b} for d in range(4) for a, b in times
            ]
            starts = [f"{row['date']} {row['start']}" for row in rows]
            tables[self.random.choice(("periods", "when"))] = self.table(
                rows, ["date", ("start", "end")], ["row"]
            )
        names = ("name", "email", "title")
        aliases = {its[n]: key for key, its in self.facts.items() for n in names if n in its}
        taken = {(student, exam) for student, its in self.taken.items() for exam in its}
        sources = [Source(f"{name}.csv", self._text(rows)) for name, rows in tables.items()]
        return Written(sources, taken, aliases, rooms, starts)

    def table(self, rows, needed, extras, labels=None):
        """With some of the extra columns, shuffled. Those in a tuple stay together."""
        random, labels = self.random, labels or {}
        groups = [*needed, *random.sample(extras, random.randint(0, min(4, len(extras))))]
        random.shuffle(groups)
        columns = [c for group in groups for c in (group if isinstance(group, tuple) else [group])]
        body = [[({"row": n} | row).get(c, "") for c in columns] for n, row in enumerate(rows, 1)]
        if not (self.words or labels):
            return body
        words = self.words or {}
        return [[labels.get(c) or words.get(c, "") or self._numbered(c) for c in columns], *body]

    def student_rows(self):
        return [{"student": each, **self.facts[each]} for each in self.taken]

    def exam_rows(self):
        return [{"exam": each, **self.facts[each]} for each in self.takers]

    def _numbered(self, column):
        return (
            f"{self.words[column[0]]} {column[1] + 1}"
            if self.words and isinstance(column, tuple)
            else ""
        )

    def _of_student(self, number):
        surname = "".join(SYLLABLES[int(digit)] for digit in f"{number:02}")
        return {
            "name": f"{self._words(2)} {surname.title()}",
            "email": f"u{number}@example.org",
            "year": self.random.randint(1, 3),
            "programme": self.random.choice(("Arts", "Science", "Law")),
        }

    def _words(self, count):
        return " ".join("".join(self.random.sample(SYLLABLES, 3)).title() for _ in range(count))

    def _text(self, rows):
        csv.writer(text := io.StringIO(), delimiter=self.random.choice(",;\t")).writerows(rows)
        return text.getvalue().encode()


OF_STUDENTS, OF_EXAMS = ["name", "email", "row", "year", "programme"], ["title", "teacher", "row"]


def row_for_each_enrolment(office):
    random, rows = office.random, []
    for student, exams in office.taken.items():
        for exam in exams:
            own = {
                "section": random.randint(1, 3),
                "term": "202710",
                "mark": random.randint(30, 99),
            }
            rows.append(
                {"student": student, "exam": exam}
                | own
                | office.facts[student]
                | office.facts[exam]
            )
    if random.random() < 0.5:
        rows.sort(key=lambda row: row["exam"])
    extras = [*OF_STUDENTS, "title", "teacher", "section", "term", "mark"]
    return {"export": office.table(rows, ["student", "exam"], extras)}


def exams_across(office):
    rows = office.student_rows()
    for row in rows:
        row |= {("exam", n): exam for n, exam in enumerate(office.taken[row["student"]])}
    across = tuple(("exam", n) for n in range(4))
    return {"export": office.table(rows, ["student", across], OF_STUDENTS)}


def exams_in_a_cell(office):
    joined = office.random.choice((", ".join, ";".join, "|".join, str))
    rows = [row | {"exams": joined(office.taken[row["student"]])} for row in office.student_rows()]
    return {"export": office.table(rows, ["student", "exams"], OF_STUDENTS)}


def students_in_a_cell(office):
    joined = office.random.choice((", ".join, " ".join, str))
    rows = [row | {"students": joined(office.takers[row["exam"]])} for row in office.exam_rows()]
    return {"export": office.table(rows, ["exam", "students"], OF_EXAMS)}


def students_across(office):
    rows = [[exam, *students] for exam, students in office.takers.items()]
    return {
        "export": [[office.words["exam"], office.words["students"]], *rows]
        if office.words
        else rows
    }


def matrix(office):
    tick, blank = office.random.choice((("x", ""), ("1", "0"), ("TRUE", "FALSE"), ("1", "")))
    rows = [
        row
        | {exam: tick if exam in office.taken[row["student"]] else blank for exam in office.takers}
        for row in office.student_rows()
    ]
    labels = {exam: exam for exam in office.takers}
    return {"export": office.table(rows, ["student", tuple(labels)], OF_STUDENTS, labels)}


def column_for_each_exam(office):
    longest = max(map(len, office.takers.values()))
    rows = [[(*its, *[""] * longest)[n] for its in office.takers.values()] for n in range(longest)]
    return {"export": [list(office.takers), *rows]}


def file_for_each_exam(office):
    tables, state = {}, office.random.getstate()
    for exam, students in office.takers.items():
        office.random.setstate(state)  # so that all have the same columns
        rows = [{"student": each, **office.facts[each]} for each in students]
        tables[exam] = office.table(rows, ["student"], OF_STUDENTS)
    return tables


def line_for_each_exam(office):
    is_listed = office.random.random() < 0.5
    rows = []
    for exam, students in office.takers.items():
        rows += [[exam], *([students] if is_listed else zip(students)), []]
    return {"export": rows}


LAYOUTS = {
    layout.__name__.replace("_", " "): layout
    for layout in (
        *(row_for_each_enrolment, exams_across, exams_in_a_cell, students_in_a_cell),
        *(students_across, matrix, column_for_each_exam, file_for_each_exam, line_for_each_exam),
    )
}


def outcome_of(written, options=None):
    """right, wrong or refused; or else asked, if some answers lead to the right reading."""
    options = options or {}
    try:
        problem = assemble_problem(
            written.sources, ProblemOptions.parse(**options), need_periods=False
        )
    except InputError as error:
        if not error.questions:
            return "refused"
        for answer in error.questions[0].answers:
            more = {name: [*options.get(name, ()), *its] for name, its in answer.fields.items()}
            if outcome_of(written, more) in ("right", "asked"):
                return "asked"
        return "asked in vain"
    return "right" if written.is_read_by(problem) else "wrong"
