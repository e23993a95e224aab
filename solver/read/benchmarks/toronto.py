"""Carter's Toronto files: `.crs` lists exams, and each `.stu` line is one student's exams."""

from solver.errors import Findings, InputError, counted, quoted, some_of
from solver.model.problem import Exam, Problem, Student
from solver.read.cells.names import Names
from solver.read.sheets.source import Source
from solver.read.sheets.text import numbered_lines


def read_toronto(stu: Source, crs: Source | None, findings: Findings) -> Problem:
    """The exams and students. A student is named after their line."""
    lines = numbered_lines(stu, findings)
    if crs:
        exams, stated_sizes = _read_courses(crs, findings)
    else:
        exams, stated_sizes = _exams_named_in(lines), []
        findings.warnings.append(
            f"{stu.name} came without its .crs file, so exams with no students are left out."
        )
    findings.raise_faults()

    students, repeats = [], 0
    for number, line in lines:
        with findings.at(f"{stu.name}, line {number}"):
            taken = [_find_exam(word, exams, crs) for word in line.split()]
            students.append(Student(str(number), tuple(sorted(set(taken)))))
            repeats += len(taken) - len(students[-1].exams)
    if repeats:
        findings.warnings.append(
            f"{stu.name}: {counted(repeats, 'repeated enrolment')} counted once."
        )
    problem = Problem(tuple(map(Exam, exams.spellings)), tuple(students), name=stu.stem)
    sizes = zip(exams.spellings, stated_sizes, problem.exam_sizes, strict=False)
    if crs and (differing := [name for name, stated, found in sizes if stated != found]):
        findings.warnings.append(
            f"{crs.name} and {stu.name} disagree on the size of exam {some_of(differing)}. "
            f"The sizes in {stu.name} are used; check that it is complete."
        )
    return problem


def _find_exam(word: str, exams: Names, crs: Source | None) -> int:
    if crs is None and not word.isdigit():
        raise InputError(
            f"{quoted(word)} is not an exam number. List each student's exams with spaces between."
        )
    return exams.find_unpadded(word, crs.name if crs else "the file")


def _read_courses(crs: Source, findings: Findings) -> tuple[Names, list[int]]:
    exams, sizes = Names("exam"), []
    for number, line in numbered_lines(crs, findings):
        with findings.at(f"{crs.name}, line {number}"):
            name, *rest = line.split()
            if len(rest) != 1 or not rest[0].isdecimal() or len(rest[0]) > 9:
                raise InputError(
                    f'found {quoted(line)}. Give an exam and its size, such as "0001 367".'
                )
            if name in exams:
                raise InputError(f"exam {quoted(name)} is listed twice. Delete one of the lines.")
            exams.add(name)
            sizes.append(int(rest[0]))
    return exams, sizes


def _exams_named_in(lines: list[tuple[int, str]]) -> Names:
    by_number = {
        word.lstrip("0"): word for _, line in lines for word in line.split() if word.isdigit()
    }
    in_order = sorted(by_number, key=lambda digits: (len(digits), digits))
    return Names("exam", (by_number[digits] for digits in in_order))
