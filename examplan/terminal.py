"""What the commands print for people. Progress and warnings go to standard error."""

from collections.abc import Callable, Iterable, Sequence

import click
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn
from rich.table import Table

from solver import Changes, Inspection, Problem, Report, Score, Search, SeasonSearch, Verdict
from solver.costs.registry import PARTS
from solver.errors import counted, quoted, some_of
from solver.export.listing import times_of
from solver.read.choices import SKIP, UNUSED
from solver.read.preview import SheetPreview
from solver.scoring.score import Scorer
from solver.shortest_season import periods_used

REFRESH_SECONDS = 0.25
LOG_LINES = 10
CASES_SHOWN, RULES_SHOWN = 20, 10


def announce_compilation() -> None:
    click.echo(
        "Compiling the search kernels. This happens once, and takes under a minute.", err=True
    )


def announce_proof(seconds: float) -> None:
    click.echo(f"Hard rules are still broken. The exact solver gets {seconds:.0f} s.", err=True)


def print_findings(
    warnings: Iterable[str], obstacles: Iterable[str] = (), err: bool = True
) -> None:
    for label, notes in (("Warning", warnings), ("Obstacle", obstacles)):
        for note in notes:
            click.echo(f"{label}: {note}", err=err)


def watch_search(
    problem: Problem, search: Search | SeasonSearch, should_stop: Callable[[], bool]
) -> None:
    """Search with a progress bar, or with a few lines when standard error is no terminal."""
    console, scorer = Console(stderr=True), Scorer(problem)
    periods = counted(len(problem.periods), "period")
    if isinstance(search, SeasonSearch):
        periods = f"as few periods as it can, at least {search.lower_bound}"
    sizes = f"{counted(len(problem.exams), 'exam')} in {periods}"
    click.echo(f"Searching: {sizes}. Ctrl-C keeps the best so far.", err=True)
    columns = (
        BarColumn(),
        TaskProgressColumn(),
        TimeRemainingColumn(),
        TextColumn("{task.description}"),
    )
    lines = 0
    with Progress(
        *columns, console=console, auto_refresh=False, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task("", total=1)
        while not (search.progress.done or should_stop()):
            share = search.advance(REFRESH_SECONDS).share
            if console.is_terminal:
                standing = _standing(scorer, search)
                bar.update(task, completed=share, description=standing, refresh=True)
            elif int(share * LOG_LINES) > lines:
                lines = int(share * LOG_LINES)
                click.echo(f"{share:4.0%} {_standing(scorer, search)}", err=True)


def print_score(score: Score) -> None:
    rows = [
        (PARTS[name].title, kind, f"{amount:,}")
        for kind, parts in (("hard", score.hard), ("cost", score.soft))
        for name, amount in parts.items()
    ]
    print_table(("Part", "Kind", "Amount"), rows, right=("Amount",))
    verdict = "No hard rule is broken." if score.feasible else "Hard rules are BROKEN."
    click.echo(f"{verdict} Cost {score.cost:,} ({score.cost_per_student:.2f} per student).")


def print_report(problem: Problem, report: Report, *, who: bool) -> None:
    """Without `who`, only the start of each list of hard breaches and of notes."""
    for finding in (*(each for each in report.findings if who or each.is_hard), *report.notes):
        for case in finding.cases if who else finding.cases[:CASES_SHOWN]:
            names = case.people and some_of(case.people, len(case.people) if who else 5)
            what = (
                f"{some_of(case.exams, 20)} ({', '.join((times_of(problem, case), *case.rooms))})"
            )
            whom = f", for {names}" if names else ""
            click.echo(f"{finding.title}: {what}{whom}. {case.advice}".rstrip())
        if not who and (rest := finding.cases[CASES_SHOWN:]):
            click.echo(f"And {len(rest):,} more; --who lists them all.")
    for findings, columns in (
        (report.hardships, ("What it means", "Students")),
        (report.broken_rules[: None if who else RULES_SHOWN], ("Not met", "Times")),
    ):
        if findings:
            print_table(columns, ((f.title, f"{f.count:,}") for f in findings), right=columns[1:])
            click.echo()
    if not who and (rest_of_rules := report.broken_rules[RULES_SHOWN:]):
        click.echo(f"And {counted(len(rest_of_rules), 'more rule')}; --who lists them all.\n")


def print_sheets(sheets: Sequence[SheetPreview]) -> None:
    for sheet in (each for each in sheets if each.table != SKIP):
        columns: dict[str, list[str]] = {}
        for number, (cell, role) in enumerate(zip(sheet.header, sheet.roles, strict=True), start=1):
            columns.setdefault(role, []).append(quoted(cell) if cell else f"column {number}")
        read = (f"{role} from {some_of(its, 3)}" for role, its in columns.items() if role != UNUSED)
        click.echo(f"{sheet.name} holds {sheet.table}: {'; '.join(read) or 'no known columns'}.")


def describe_verdict(verdict: Verdict, *, is_repaired: bool) -> list[str]:
    if proof := verdict.proof:
        return describe_proof(proof.reasons, proof.ways_out, proof.pins)
    if verdict.impossible is None:
        return [
            "It is not known whether a timetable can keep every hard rule. "
            "Give a longer --time or --proof-time, or add periods, seats or rooms."
        ]
    if is_repaired:
        return ["The search left hard rules broken, and the exact solver repaired them."]
    return []


def describe_proof(
    reasons: Sequence[str], ways_out: Sequence[str], pins: Sequence[str]
) -> list[str]:
    lines = [
        f"It is proved that no timetable can keep {'the pins and ' if pins else ''}every hard rule."
    ]
    if not ways_out:
        return lines + [f"- {reason}" for reason in reasons]
    lines += ["These cannot hold together:", *(f"- {reason}" for reason in reasons)]
    return [*lines, "The ways out:", *(f"- {way}" for way in ways_out)]


def describe_season(used: int, clique_bound: int, lower_bound: int, *, feasible: bool) -> str:
    reasons = []
    if clique_bound > 1:
        reasons.append(f"{clique_bound} exams all share students with each other")
    if lower_bound > clique_bound:
        reasons.append("seats, durations or rules ask for more")
    is_shortest = feasible and used <= lower_bound
    verdict = "no fewer will do" if is_shortest else f"the lower bound is {lower_bound}"
    uses = f"It uses {counted(used, 'period')}" + ("" if feasible else " and breaks hard rules")
    return f"{uses}; {verdict}" + (f" ({', and '.join(reasons)})." if reasons else ".")


def describe_changes(changes: Changes, *, who: bool) -> list[str]:
    lines = []
    for change in changes.exams[: None if who else CASES_SHOWN]:
        sides = (change.old_time, change.old_rooms), (change.time, change.rooms)
        old, new = (", ".join(filter(None, side)) for side in sides)
        places = " ".join(
            f"{word} {place}" for word, place in (("from", old), ("to", new)) if place
        )
        lines.append(f"{change.exam}: {change.kind}{places and ', ' + places}.")
    if rest := len(changes.exams) - len(lines):
        lines.append(f"And {rest:,} more; --who lists them all.")
    students, moved = changes.students, counted(len(changes.of_kind("moved")), "exam")
    names = students and ": " + some_of(students, len(students) if who else 5)
    lines.append(f"Moved {moved}. {counted(len(students), 'student')} must be told{names or ''}.")
    if changes.unsure:
        lines.append(
            f"Also tell the students of {some_of(changes.unsure, most=20)}. Without the earlier "
            "enrolments, it is not known which of them lose an exam or change rooms."
        )
    return lines


def print_inspection(inspection: Inspection) -> None:
    for name in ("exams", "students", "enrolments", "rules", "rooms"):
        click.echo(f"{name.capitalize():<11} {getattr(inspection, name):,}")
    needed = f"at least {inspection.least_periods} needed"
    click.echo(f"{'Periods':<11} {inspection.periods or 'not given'} ({needed})")
    print_findings(inspection.warnings, inspection.obstacles, err=False)
    if inspection.periods and not inspection.obstacles:
        click.echo("No obstacle was found.")


def print_table(
    header: Iterable[str], rows: Iterable[Iterable[str]], right: tuple[str, ...] = ()
) -> None:
    table = Table(box=None, pad_edge=False)
    for title in header:
        table.add_column(title, justify="right" if title in right else "left")
    for row in rows:
        table.add_row(*row)
    Console(markup=False, emoji=False, highlight=False).print(table)


def _standing(scorer: Scorer, search: Search | SeasonSearch) -> str:
    score = scorer.score(best := search.best)
    standing = f"cost {score.cost:,}, {counted(score.violations, 'hard violation')}"
    if not isinstance(search, SeasonSearch):
        return standing
    used = counted(periods_used(search.problem, best), "period")
    return f"{used}, {standing}"
