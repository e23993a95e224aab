"""`convert`."""

from pathlib import Path
from typing import Any

import click

from examplan.commands.options import optional_problem_files, problem_options


@click.command()
@optional_problem_files
@problem_options
@click.option("--template", is_flag=True, help="Write an empty workbook to fill in.")
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    help="A new .xlsx file, or a folder or .zip for CSV.  [default: NAME.xlsx]",
)
def convert(paths: tuple[Path, ...], template: bool, output: Path | None, **options: Any) -> None:
    """Write a problem, with its options, as a clean workbook."""
    from examplan import output_file, terminal
    from solver import read_problem
    from solver.export.problem_tables import problem_tables
    from solver.export.template import template_tables

    if template == bool(paths):
        raise click.UsageError("Give a problem's files, or --template.")
    if template:
        name, tables = "template", template_tables()
    else:
        problem = read_problem(*paths, **options, need_periods=False)
        terminal.print_findings(problem.warnings)
        name, tables = problem.name, problem_tables(problem)
    output = output or output_file.unused_path(name, ".xlsx")
    output_file.write_tables(output, tables)
    click.echo(f"Wrote {output}.")


COMMANDS = (convert,)
