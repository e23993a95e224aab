from random import Random

from solver.examples.generator import Recipe, generate_problem
from solver.season.carried_students import carry_students
from solver.season.data import SCHEMAS, Editor
from solver.season.from_problem import data_of
from solver.season.to_problem import build_problem


def test_carried_students_are_those_that_the_tables_make():
    data, random, carries = data_of(generate_problem(Recipe(20, 40))), Random(0), 0
    for _ in range(150):
        editor, (exam,) = Editor(data), random.choice(list(data["exams"]))
        editor.put("enrolments", (random.choice(list(data["students"]))[0], exam))
        editor.remove("enrolments", random.choice(list(data["enrolments"])))
        cells = random.choice([{"title": "New"}] * 8 + [{"no exam": "yes"}, {"no exam": ""}])
        editor.put("exams", SCHEMAS["exams"].changed(data["exams"][exam,], cells))
        carried = carry_students(build_problem(data).problem, editor.edits())
        data, carries = editor.data(), carries + bool(carried)
        assert build_problem(data, carried=carried) == build_problem(data)
    assert 50 < carries < 150
