"""What `seasons` and `update` do: find a season, send it files, and report."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import click

from examplan import terminal
from examplan.remote.client import Client
from examplan.remote.tasks import files_to_send
from solver import InputError
from solver.errors import counted, quoted

MOST_EXAMPLES = 5


def all_seasons(client: Client) -> list[Any]:
    found = list(page := client.call("GET", "seasons"))
    while page:
        found += (page := client.call("GET", "seasons", params={"before": page[-1]["id"]}))
    return found


def season_id(client: Client, given: str) -> int:
    """A number is an ID, though a season may have it as its name."""
    if given.isascii() and given.isdigit():
        return int(given)
    ids = [each["id"] for each in all_seasons(client) if each["name"].lower() == given.lower()]
    if len(ids) != 1:
        raise InputError(
            f"You have {counted(len(ids), 'season')} named {quoted(given)}. "
            "Give an ID from `examplan seasons`."
        )
    return int(ids[0])


def bring_in(client: Client, season: str, paths: Sequence[Path], asked: Mapping[str, Any]) -> Any:
    parts = [("files", file) for file in files_to_send(paths)]
    fields = {name: value for name, value in asked.items() if value}
    return client.call(
        "POST", f"seasons/{season_id(client, season)}/files", files=parts, data=fields
    )


def print_seasons(seasons: Sequence[Any]) -> None:
    keys = ("id", "name", "role", "revision", "draft", "published", "scenario_of")
    rows = [[str(season[key] or "") for key in keys] for season in seasons]
    header = ("Season", "Name", "Role", "Revision", "Draft", "Published", "Scenario of")
    terminal.print_table(header, rows)


def print_outcome(outcome: Any, *, is_preview: bool) -> None:
    terminal.print_findings(outcome["warnings"])
    for table in outcome["tables"]:
        counts = ", ".join(f"{table[verb]:,} {verb}" for verb in ("added", "changed", "removed"))
        click.echo(f"{table['table'].capitalize()}: {counts}.")
        for example in table["examples"][:MOST_EXAMPLES]:
            click.echo(f"  {example}")
    for sentence in outcome["effect"]:
        click.echo(sentence)
    if is_preview:
        click.echo("This was a dry run, so nothing was changed.")
    elif outcome["entry"]:
        click.echo(f"Saved as entry {outcome['entry']} of the season's history.")
    else:
        click.echo("The files changed nothing.")
