"""Door lists to print: each room and period starts a page."""

from solver.errors import counted
from solver.export.door_lists import door_lists
from solver.export.listing import day_label, hours_of, period_label
from solver.export.pdf_document import Document, pdf_bytes
from solver.model.problem import Problem
from solver.model.sittings import Sittings
from solver.model.timetable import Timetable


def write_pdf(problem: Problem, timetable: Timetable, stamp: str = "") -> bytes:
    lists = door_lists(problem, timetable)
    sittings = Sittings(problem, timetable.periods).of_exam

    def fill(document: Document) -> None:
        for number, (period, position, exams) in enumerate(lists):
            room, students = problem.rooms[position], sum(map(len, exams.values()))
            if number:
                document.add_page()
            document.footnote = f"{period_label(problem, period)} · {room.name}"
            document.heading(room.name, 20)
            facts = room.building, day_label(problem.periods[period]), f"period {period + 1}"
            seats = f"{counted(students, 'student')} in {counted(room.seats, 'seat')}"
            document.heading(" · ".join(filter(None, (*facts, seats))), 10)
            for index, entrants in exams.items():
                exam = problem.exams[index]
                facts = f"{exam.name} {exam.title}".strip(), hours_of(sittings[index]), ""
                document.ln(3)
                document.heading(" · ".join(filter(None, (*facts, f"{len(entrants):,}"))), 12)
                # A list on a door must not tell who has extra time.
                document.checklist([entrant.student for entrant in entrants])

    texts = (
        *(room.name + room.building for room in problem.rooms),
        *(exam.name + exam.title for exam in problem.exams),
        *(student.name for student in problem.students),
    )
    return pdf_bytes(problem.name, "".join(texts), fill, stamp)
