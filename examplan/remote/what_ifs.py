"""What `submit --what-if` does: start one on a season, and print its answers."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from examplan.remote.client import Client, ServerAwayError
from examplan.remote.seasons import season_id
from examplan.remote.tasks import upload
from solver import InputError
from solver.errors import either_of

NO_TOPIC = "none"
SENT = ("time", "iterations", "start_at", "finish_by", "night", "priority")
# Those of a run or a batch, by their names in the command.
REFUSED = {
    **{"jobs": "--jobs", "parameters": "--param", "engines": "--engine", "seeds": "--seeds"},
    **{"variants": "--variant", "name": "--name", "email": "--email", "instances": "--instance"},
    "min_periods": "--min-periods",
}


def submit(
    client: Client,
    problems: Sequence[Sequence[Path]],
    options: Mapping[str, object],
    asked: Mapping[str, Any],
) -> tuple[str, Any]:
    """Its path and contents. Files make a new season, which goes again if the server refuses."""
    if refused := [flag for name, flag in REFUSED.items() if asked[name]]:
        raise InputError(f"A what-if plans its own searches. Leave out {either_of(refused)}.")
    if len(problems) + bool(asked["season"]) != 1 or len(asked["listed_seeds"]) > 1:
        raise InputError("A what-if is of one season. Give its files or --season, and one --seed.")
    if not problems and any(options.values()):
        raise InputError("A season keeps its own options. Try others in one of its scenarios.")
    body = {name: asked[name] for name in SENT}
    body |= {name: asked[name] or None for name in ("topics", "scenarios")}
    if body["topics"] == (NO_TOPIC,):
        body["topics"] = []
    body["seed"] = next(iter(asked["listed_seeds"]), None)
    if asked["season"]:
        return _start(client, season_id(client, asked["season"]), body)
    season = client.call("GET", f"instances/{upload(client, problems[0], options)}")["season"]
    try:
        return _start(client, season, body)
    except InputError:
        with suppress(InputError, ServerAwayError):
            client.fetch("DELETE", f"seasons/{season}")
        raise


def _start(client: Client, season: int, body: Mapping[str, Any]) -> tuple[str, Any]:
    what_if = client.call("POST", f"seasons/{season}/what-ifs", json=body)
    return f"what-ifs/{what_if['id']}", what_if


def print_what_if(what_if: Any) -> None:
    done = f", {what_if['progress']:.0%} done" if what_if["progress"] < 1 else ""
    click.echo(f"What-if {what_if['id']} is {what_if['state']}{done}.")
    if what_if["failure"]:
        click.echo(what_if["failure"])
    if what_if["outdated"]:
        click.echo("The season's data has changed since it began.")
    click.echo("\n".join(("", *what_if["summary"], "")))
    for answer in what_if["answers"][1:]:
        click.echo(f"{answer['number']:3}. {answer['title']}: {' '.join(answer['sentences'])}")
