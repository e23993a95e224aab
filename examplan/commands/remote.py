"""`submit`, `status`, `download` and `cancel`: clients of a server's API."""

import json
import sys
from pathlib import Path
from typing import Any

import click

from examplan.commands.options import (
    data_option,
    json_flag,
    limit_options,
    optional_problem_files,
    problem_options,
    together,
)

server_options = together(
    click.option("--url", envvar="EXAMPLAN_URL", help="The server.  [default: EXAMPLAN_URL]"),
    click.option("--token", envvar="EXAMPLAN_TOKEN", help="[default: EXAMPLAN_TOKEN]"),
    data_option,
)
record_options = together(
    click.argument("run", type=click.IntRange(1), required=False),
    click.option("--batch", type=click.IntRange(1), metavar="ID", help="A batch, not a run."),
)
what_if_option = click.option(
    "--what-if", type=click.IntRange(1), metavar="ID", help="A what-if, not a run."
)
season_options = together(
    click.option("--season", metavar="ID|NAME", help="Its current data, in place of files."),
    click.option(
        "--min-periods", is_flag=True, help="Use as few periods as it can, then spread the exams."
    ),
    click.option(
        "--what-if",
        is_flag=True,
        help="Ask what the season's length, rules and rooms cost.  [default time: until morning]",
    ),
    click.option(
        "--topic",
        "topics",
        multiple=True,
        metavar="NAME",
        help="Of a what-if: length, rules, rooms, trade-offs or none. Repeatable.  [default: all]",
    ),
    click.option(
        "--scenario",
        "scenarios",
        type=int,
        multiple=True,
        metavar="ID",
        help="For a what-if to try. Repeatable.  [default: all that differ from the season]",
    ),
)
output_option = click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    help="The best timetable, in the format of its ending, or a .zip for all of a batch.",
)
schedule_options = together(
    click.option("--start-at", metavar="18:00", help="In the server's time zone."),
    click.option("--finish-by", metavar="07:00", help="Share out the time until then."),
    click.option("--night", is_flag=True, help="Search only in the server's night window."),
    click.option("--priority", metavar="low|normal|high", help="Among your own runs."),
)
batch_options = together(
    click.option("--each", is_flag=True, help="Each path is a problem of its own."),
    click.option(
        "--instance",
        "instances",
        type=int,
        multiple=True,
        metavar="ID",
        help="A stored problem. Repeatable.",
    ),
    click.option("--engine", "engines", multiple=True, metavar="NAME", help="Repeatable."),
    click.option("--seed", "listed_seeds", type=int, multiple=True, help="Repeatable."),
    click.option("--seeds", type=click.IntRange(1), metavar="N", help="Seeds 0 to N - 1."),
    click.option(
        "--variant",
        "variants",
        multiple=True,
        metavar="WEIGHTS",
        help="Other weights to try too: 'wishes=5 seats=50'. Repeatable.",
    ),
    click.option("--name", help="The batch's name."),
    click.option("--email", is_flag=True, help="Send you an e-mail when the batch ends."),
)


@click.command()
@optional_problem_files
@problem_options
@limit_options
@batch_options
@season_options
@schedule_options
@click.option("--wait", is_flag=True, help="Wait for the end. -o implies this.")
@output_option
@server_options
@json_flag
def submit(paths: tuple[Path, ...], output: Path | None, as_json: bool, **asked: Any) -> None:
    """Send a run, a batch of runs or a what-if to a server."""
    from examplan.remote import submission, tasks, what_ifs
    from solver.read.options import OPTION_NAMES

    client = tasks.connect(asked.pop("url"), asked.pop("token"))
    should_wait = asked.pop("wait") or output
    options = {name: asked.pop(name) for name in OPTION_NAMES if name in asked}
    problems = [[path] for path in paths]
    if not asked.pop("each") and paths:
        problems = [list(paths)]
    if not asked.pop("what_if"):
        path, record = submission.submit(client, problems, options, asked, output)
    elif output:
        raise click.UsageError("A what-if has many timetables, so it takes no -o. Use --wait.")
    else:
        path, record = what_ifs.submit(client, problems, options, asked)
    noun = "what-if" if "answers" in record else "batch" if "runs" in record else "run"
    click.echo(f"Submitted {noun} {record['id']}: {client.url}/{path}", err=as_json)
    click.echo(tasks.describe_plan(record), err=as_json)
    if should_wait:
        try:
            record = tasks.wait_until_ended(client, path)
        except KeyboardInterrupt:
            named = record["id"] if noun == "run" else f"--{noun} {record['id']}"
            click.echo(f"The {noun} goes on. `examplan cancel {named}` stops it.", err=True)
            raise
    if should_wait or as_json:
        _show(record, as_json)
    if output:
        click.echo(f"Wrote {tasks.download(client, path, output)}.", err=as_json)
    sys.exit(1 if should_wait and not tasks.went_well(record) else 0)


@click.command()
@record_options
@what_if_option
@server_options
@json_flag
def status(url: str, token: str, as_json: bool, **named: int | None) -> None:
    """Show a run, a batch, a what-if, or your latest runs."""
    from examplan.remote.tasks import connect

    client = connect(url, token)
    is_named = any(named.values())
    _show(
        client.call("GET", _path(**named)) if is_named else {"runs": client.call("GET", "runs")},
        as_json,
    )


@click.command()
@record_options
@output_option
@server_options
def download(run: int | None, batch: int | None, output: Path | None, url: str, token: str) -> None:
    """Fetch the best timetable so far, or all of a batch."""
    from examplan.remote import tasks

    written = tasks.download(tasks.connect(url, token), _path(run, batch), output)
    click.echo(f"Wrote {written}.")


@click.command()
@record_options
@what_if_option
@server_options
@json_flag
def cancel(url: str, token: str, as_json: bool, **named: int | None) -> None:
    """Stop a run, a batch or a what-if, keeping the best so far."""
    from examplan.remote.tasks import connect

    _show(connect(url, token).call("POST", f"{_path(**named)}/cancel"), as_json)


def _path(run: int | None, batch: int | None, what_if: int | None = None) -> str:
    named = {"runs": run, "batches": batch, "what-ifs": what_if}
    paths = [f"{kind}/{key}" for kind, key in named.items() if key]
    if len(paths) != 1:
        raise click.UsageError("Give a run's number, or --batch and a batch's number.")
    return paths[0]


def _show(record: Any, as_json: bool) -> None:
    from examplan.remote.tasks import print_runs
    from examplan.remote.what_ifs import print_what_if

    if as_json:
        click.echo(json.dumps(record))
    elif "answers" in record:
        print_what_if(record)
    else:
        print_runs(record)


COMMANDS = (submit, status, download, cancel)
