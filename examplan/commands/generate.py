"""`generate`."""

from pathlib import Path

import click

NOTE = """\
# Generated data

No real person or course is described here. These tables come from

    examplan generate {options}
"""


@click.command()
@click.option("--exams", type=int, help="[default: 120]")
@click.option("--students", type=int, help="[default: 1500]")
@click.option("--periods", type=int, help="Three each weekday.  [default: 24]")
@click.option("--preassigned", type=int, help="Percentage of exams that are fixed.  [default: 4]")
@click.option("--unavailable", type=int, help="Percentage barred from a day.  [default: 10]")
@click.option("--preferences", type=int, help="Percentage with a wish.  [default: 15]")
@click.option("--office", is_flag=True, help="As an export and an office's policies, undated.")
@click.option("--seed", type=int, help="[default: 0]")
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    default="generated",
    show_default=True,
    help="A new or empty folder, or a new .zip file.",
)
def generate(output: Path, office: bool, **options: int | None) -> None:
    """Write a realistic random problem that can be solved."""
    from dataclasses import asdict

    from examplan.output_file import write_bundle
    from solver.examples.generator import Recipe, generate_problem
    from solver.examples.office import office_tables
    from solver.export.csv_text import csv_files
    from solver.export.problem_tables import problem_tables

    recipe = Recipe(**{name: value for name, value in options.items() if value is not None})
    flags = " ".join(f"--{name} {value}" for name, value in asdict(recipe).items())
    if office:
        flags += " --office"
    files = csv_files(office_tables(recipe) if office else problem_tables(generate_problem(recipe)))
    write_bundle(output, files | {"README.md": NOTE.format(options=flags).encode()})
    click.echo(f"Wrote {recipe.exams:,} exams and {recipe.students:,} students to {output}.")


COMMANDS = (generate,)
