"""`solve`, `check` and `inspect`, which need no server."""

import json
import sys
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

import click

from examplan.commands.options import json_flag, limit_options, problem_files, problem_options
from examplan.stopping import stop_requests

if TYPE_CHECKING:
    from solver import Problem, Timetable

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
@click.option(
    "--min-periods", is_flag=True, help="Use as few periods as it can, then spread the exams."
)
@json_flag
def solve(
    paths: tuple[Path, ...], output: Path | None, min_periods: bool, as_json: bool, **options: Any
) -> None:
    """Search for a timetable. Ctrl-C stops and writes the best so far."""
    from examplan import output_file, terminal
    from solver import Search, SeasonSearch, Settings, inspect_problem, read_problem, score

    names = ("engine", "time", "iterations", "seed", "parameters", "jobs")
    settings = Settings.parse(**{name: options.pop(name) for name in names})
    problem = read_problem(*paths, **options, ample_periods=min_periods)
    output = output_file.choose(output, problem.name, paths)
    terminal.print_findings(problem.warnings, inspect_problem(problem).obstacles)
    kind = SeasonSearch if min_periods else Search
    search = kind(problem, settings, on_compile=terminal.announce_compilation)
    with stop_requests() as should_stop:
        terminal.watch_search(problem, search, should_stop)
        output = output_file.save(problem, search.best, output)
    progress = search.progress
    facts = {"seconds": progress.seconds, "iterations": progress.iterations, "output": str(output)}
    lines = [f"Wrote {output} after {progress.seconds:.1f} s of search."]
    if isinstance(search, SeasonSearch):
        problem, used = search.problem, max(search.best.periods) + 1
        bounds = {"clique_bound": search.clique_bound, "lower_bound": search.lower_bound}
        facts |= {"periods": used, **bounds}
        feasible = score(problem, search.best).feasible
        lines.insert(0, terminal.describe_season(used, **bounds, feasible=feasible))
    _report(problem, search.best, as_json, facts, lines)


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
    from solver import read_problem, read_timetable

    problem = read_problem(*paths, **options)
    terminal.print_findings(problem.warnings)
    _report(problem, read_timetable(problem, timetable), as_json, {}, [])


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


def _report(
    problem: "Problem",
    timetable: "Timetable",
    as_json: bool,
    facts: dict[str, Any],
    lines: list[str],
) -> NoReturn:
    """Print the score, with `facts` in JSON or else with `lines`, and exit as it deserves."""
    from examplan import terminal
    from solver import list_clashes, score

    result, clashes = score(problem, timetable), list_clashes(problem, timetable)
    if as_json:
        who = {"who_clashes": list(map(asdict, clashes))}
        click.echo(json.dumps(result.as_json() | who | facts))
    else:
        terminal.print_clashes(clashes)
        terminal.print_score(result)
        for line in lines:
            click.echo(line)
    sys.exit(0 if result.feasible else BREAKS_HARD_RULES)


COMMANDS = (solve, check, inspect)
