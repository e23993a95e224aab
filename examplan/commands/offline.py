"""`solve`, `check` and `inspect`, which need no server."""

import json
import sys
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

import click

from examplan.commands.listing_help import ListingOption
from examplan.commands.options import json_flag, limit_options, problem_files, problem_options
from examplan.stopping import stop_requests

if TYPE_CHECKING:
    from solver import Problem, Timetable

BREAKS_HARD_RULES = 1
MENDING_TIME = "5s"

doors_option = click.option(
    "--doors",
    type=click.Path(path_type=Path),
    cls=ListingOption,
    help="Write door lists too, as {door_lists}.",
)
who_flag = click.option("--who", is_flag=True, help="List the people and exams behind each count.")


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
    cls=ListingOption,
    help="A {written} file.  [default: a new NAME-timetable.csv]",
)
@click.option(
    "--from",
    "earlier",
    metavar="TIMETABLE",
    type=click.Path(path_type=Path),
    help=f"Mend this timetable, moving as few exams as it can, in up to {MENDING_TIME} by default.",
)
@click.option(
    "--move-cost", metavar="N", help="With --from: also make each move that saves more than N."
)
@click.option(
    "--pin", "pins", metavar="EXAM", multiple=True, help="With --from: never move it. Repeatable."
)
@click.option(
    "--notices",
    type=click.Path(path_type=Path),
    help="With --from: write what to tell each student, as CSV.",
)
@click.option(
    "--min-periods", is_flag=True, help="Use as few periods as it can, then spread the exams."
)
@click.option(
    "--proof-time",
    metavar="15s",
    help="If hard rules stay broken: time to repair them, or to prove that they cannot be kept. "
    "0 for none.  [default: a quarter of --time, from 5s to 60s]",
)
@doors_option
@who_flag
@json_flag
def solve(
    paths: tuple[Path, ...],
    output: Path | None,
    earlier: Path | None,
    move_cost: str | None,
    pins: tuple[str, ...],
    notices: Path | None,
    min_periods: bool,
    proof_time: str | None,
    doors: Path | None,
    who: bool,
    as_json: bool,
    **options: Any,
) -> None:
    """Search for a timetable. Ctrl-C stops and writes the best so far."""
    from examplan import output_file, terminal
    from solver import (
        Search,
        SeasonSearch,
        Settings,
        decide,
        inspect_problem,
        list_changes,
        read_origin,
        read_problem,
        score,
    )
    from solver.exact.budget import read_proof_time, usual_seconds
    from solver.shortest_season import first_periods, periods_used

    if (move_cost or pins or notices) and not earlier:
        raise click.UsageError("--move-cost, --pin and --notices need --from TIMETABLE.")
    if earlier and min_periods:
        raise click.UsageError("Give --from or --min-periods, not both.")
    if earlier and not (move_cost or options["time"] or options["iterations"]):
        options["time"] = MENDING_TIME
    names = ("engine", "time", "iterations", "seed", "parameters", "jobs")
    settings = Settings.parse(**{name: options.pop(name) for name in names})
    proof_seconds = read_proof_time(proof_time) if proof_time else usual_seconds(settings)
    problem = read_problem(*paths, **options, ample_periods=min_periods)
    output = output_file.choose(output, problem, paths)
    output_file.check_doors(doors, problem, (*paths, output))
    origin = read_origin(problem, earlier, pins=pins, move_cost=move_cost) if earlier else None
    output_file.check_notices(notices, (*paths, output, *filter(None, (earlier, doors))))
    obstacles = inspect_problem(problem).obstacles
    terminal.print_findings(problem.warnings, obstacles)
    kind = SeasonSearch if min_periods else partial(Search, origin=origin)
    search = kind(problem, settings, on_compile=terminal.announce_compilation)
    with stop_requests() as should_stop:
        terminal.watch_search(problem, search, should_stop)
        best = search.best
        if proof_seconds and not (obstacles or should_stop() or score(problem, best).feasible):
            terminal.announce_proof(proof_seconds)
        verdict = decide(
            problem,
            best,
            seconds=proof_seconds,
            origin=origin,
            repeatable=settings.iterations is not None,
            should_stop=should_stop,
        )
        timetable = verdict.timetable
        output = output_file.save(problem, timetable, output)
    progress = search.progress
    facts: dict[str, Any] = {
        "seconds": progress.seconds,
        "iterations": progress.iterations,
        "output": str(output),
        **verdict.as_json(),
    }
    lines = terminal.describe_verdict(verdict, is_repaired=timetable != best)
    lines.append(f"Wrote {output} after {progress.seconds:.1f} s of search.")
    lines += output_file.save_doors(problem, timetable, doors)
    if origin:
        changes = list_changes(problem, origin, timetable)
        facts |= changes.as_json() | {"unsure": changes.unsure}
        lines[:0] = terminal.describe_changes(changes, who=who)
        lines += output_file.save_notices(changes, notices)
    if isinstance(search, SeasonSearch):
        used = periods_used(problem, timetable)
        problem = search.problem if timetable == best else first_periods(problem, used)
        bounds = {"clique_bound": search.clique_bound, "lower_bound": search.lower_bound}
        facts |= {"periods": used, **bounds}
        feasible = score(problem, timetable).feasible
        lines.insert(0, terminal.describe_season(used, **bounds, feasible=feasible))
    _report(problem, timetable, facts, lines, who=who, as_json=as_json)


@click.command()
@problem_files
@problem_options
@click.option(
    "--timetable",
    required=True,
    type=click.Path(path_type=Path),
    cls=ListingOption,
    help="A {read} file.",
)
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    cls=ListingOption,
    help="Export it, as {written}.",
)
@doors_option
@who_flag
@json_flag
def check(
    paths: tuple[Path, ...],
    timetable: Path,
    output: Path | None,
    doors: Path | None,
    who: bool,
    as_json: bool,
    **options: Any,
) -> None:
    """Score a timetable, and say whom it affects."""
    from examplan import output_file, terminal
    from solver import read_problem, read_timetable

    problem = read_problem(*paths, **options)
    terminal.print_findings(problem.warnings)
    found = read_timetable(problem, timetable)
    output_file.check_doors(doors, problem, (*paths, timetable))
    if problem.rooms and not found.rooms:
        terminal.print_findings([f"{timetable.name} names no rooms, so they were given out here."])
    if output:
        output = output_file.save(problem, found, output_file.choose(output, problem, paths))
    facts, lines = ({"output": str(output)}, [f"Wrote {output}."]) if output else ({}, [])
    lines += output_file.save_doors(problem, found, doors)
    _report(problem, found, facts, lines, who=who, as_json=as_json)


@click.command()
@problem_files
@problem_options
@json_flag
def inspect(paths: tuple[Path, ...], as_json: bool, **options: Any) -> None:
    """Show how the files are read, what they hold, and what makes the problem impossible."""
    from examplan import terminal
    from solver import InputError
    from solver.read.options import ProblemOptions
    from solver.read.preview import preview_problem
    from solver.read.sheets.source import gather_sources

    preview = preview_problem(gather_sources(paths), ProblemOptions.parse(**options))
    if not as_json:
        terminal.print_sheets(preview.sheets)
    if (inspection := preview.inspection) is None:
        raise InputError(*preview.faults, questions=preview.questions)
    if as_json:
        tables = [{n: v for n, v in asdict(each).items() if n != "rows"} for each in preview.sheets]
        click.echo(json.dumps(asdict(inspection) | {"tables": tables}))
    else:
        terminal.print_inspection(inspection)
    sys.exit(BREAKS_HARD_RULES if inspection.obstacles else 0)


def _report(
    problem: "Problem",
    timetable: "Timetable",
    facts: dict[str, Any],
    lines: list[str],
    *,
    who: bool,
    as_json: bool,
) -> NoReturn:
    """Print the score, with `facts` in JSON or else with `lines`, and exit as it deserves."""
    from examplan import terminal
    from solver import list_clashes, report, score

    result, found = score(problem, timetable), report(problem, timetable)
    if as_json:
        clashes = list_clashes(problem, timetable) if found.hardships[0].count else []
        people = {"who_clashes": list(map(asdict, clashes))} | found.as_json(with_cases=who)
        click.echo(json.dumps(result.as_json() | people | facts))
    else:
        terminal.print_report(problem, found, who=who)
        terminal.print_score(result)
        for line in lines:
            click.echo(line)
    sys.exit(0 if result.feasible else BREAKS_HARD_RULES)


COMMANDS = (solve, check, inspect)
