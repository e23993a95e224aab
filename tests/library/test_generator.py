from dataclasses import replace
from statistics import median

import pytest

from solver import read_problem, score, solve
from solver.examples.generator import Recipe, generate_problem
from solver.export.csv_text import csv_files
from solver.export.problem_tables import problem_tables
from tests.support.problems import EXAMPLE

pytestmark = pytest.mark.searches


def write_tables(problem):
    return csv_files(problem_tables(problem))


@pytest.mark.parametrize(
    "recipe",
    [Recipe(), Recipe(1, 1, 1), Recipe(9, 40, 2, 50, 100, 100), Recipe(400, 6000, 30, seed=5)],
)
def test_a_generated_problem_has_its_size_and_can_be_solved_from_its_files(tmp_path, recipe):
    for name, content in write_tables(generate_problem(recipe)).items():
        (tmp_path / name).write_bytes(content)
    problem = read_problem(tmp_path)
    sizes = tuple(map(len, (problem.exams, problem.students, problem.periods)))
    assert sizes == (recipe.exams, recipe.students, recipe.periods)
    assert score(problem, solve(problem, iterations=20_000)).feasible


def test_sizes_are_skewed_and_times_are_both_fixed_and_wished_for():
    problem = generate_problem(Recipe(400, 6000, 30))
    assert max(problem.exam_sizes) > 5 * median(problem.exam_sizes)
    kinds = {(rule.kind, rule.weight is None) for rule in problem.rules}
    assert kinds == {("only", True), ("not", True), ("only", False), ("not", False)}


def test_the_seed_decides_and_the_example_is_the_default_recipe():
    example = generate_problem(Recipe())
    assert example != generate_problem(replace(Recipe(), seed=1))
    assert write_tables(example) == {path.name: path.read_bytes() for path in EXAMPLE.glob("*.csv")}
