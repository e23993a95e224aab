"""`solve`, `check` and `inspect`, which need no server."""

import json
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from examplan.commands.options import json_flag, limit_options, problem_files, problem_options
from examplan.stopping import stop_requests

BREAKS_HARD_RULES = 1


@click.command()
@problem_files
@problem_options
@click.option("--engine", metavar="auto|tabu|tandem", help="[default: auto]")
@limit_options
@click.option("--seed", metavar="N", help="[default: 0]")
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    help="A .csv or .sol file.  [default: a new NAME-timetable.csv]",
)
@json_flag
def solve(paths: tuple[Path, ...], output: Path | None, as_json: bool, **options: Any) -> None:
    """Search for a timetable. Ctrl-C stops and writes the best so far."""
    from examplan import output_file, terminal
    from solver import Search, Settings, inspect_problem, read_problem, score

    names = ("engine", "time", "iterations", "seed", "parameters")
    settings = Settings.parse(**{name: options.pop(name) for name in names})
    problem = read_problem(*paths, **options)
    output = output_file.choose(output, problem.name, paths)
    terminal.print_findings(problem.warnings, inspect_problem(problem).obstacles)
    search = Search(problem, settings, on_compile=terminal.announce_compilation)
    with stop_requests() as should_stop:
        terminal.watch_search(problem, search, should_stop)
        output = output_file.save(problem, search.best, output)
    result, progress = score(problem, search.best), search.progress
    if as_json:
        effort = {"seconds": progress.seconds, "iterations": progress.iterations}
        click.echo(json.dumps(result.as_json() | effort | {"output": str(output)}))
    else:
        terminal.print_score(result)
        click.echo(f"Wrote {output} after {progress.seconds:.1f} s of search.")
    sys.exit(0 if result.feasible else BREAKS_HARD_RULES)


@click.command()
@problem_files
@problem_options
@click.option(
    "--timetable", required=True, type=click.Path(path_type=Path), help="A .csv or .sol file."
)
@json_flag
def check(paths: tuple[Path, ...], timetable: Path, as_json: bool, **options: Any) -> None:
    """Score a timetable."""
    from examplan import terminal
    from solver import read_problem, read_timetable, score

    problem = read_problem(*paths, **options)
    terminal.print_findings(problem.warnings)
    result = score(problem, read_timetable(problem, timetable))
    if as_json:
        click.echo(json.dumps(result.as_json()))
    else:
        terminal.print_score(result)
    sys.exit(0 if result.feasible else BREAKS_HARD_RULES)


@click.command()
@problem_files
@problem_options
@json_flag
def inspect(paths: tuple[Path, ...], as_json: bool, **options: Any) -> None:
    """Show what a problem holds, and what makes it impossible."""
    from examplan import terminal
    from solver import inspect_problem, read_problem

    inspection = inspect_problem(read_problem(*paths, **options, need_periods=False))
    if as_json:
        click.echo(json.dumps(asdict(inspection)))
    else:
        terminal.print_inspection(inspection)
    sys.exit(BREAKS_HARD_RULES if inspection.obstacles else 0)


COMMANDS = (solve, check, inspect)
