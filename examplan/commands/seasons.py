"""`seasons` and `update`: listing a server's seasons, and bringing newer files into one."""

import json
import sys
from pathlib import Path
from typing import Any

import click

from examplan.commands.options import json_flag, problem_options
from examplan.commands.remote import server_options


@click.command()
@server_options
@json_flag
def seasons(url: str, token: str, as_json: bool) -> None:
    """List the seasons on a server."""
    from examplan.remote.seasons import all_seasons, print_seasons
    from examplan.remote.tasks import connect

    found = all_seasons(connect(url, token))
    if as_json:
        click.echo(json.dumps({"seasons": found}))
    else:
        print_seasons(found)


@click.command()
@click.argument("season")
@click.argument(
    "paths", metavar="FILES...", nargs=-1, required=True, type=click.Path(path_type=Path)
)
@click.option("--dry-run", "preview", is_flag=True, help="Say what would change, and stop.")
@click.option("--rows", metavar="add|replace", help="[default: replace, unless under half is left]")
@click.option(
    "--answer",
    "answers",
    metavar="NEW=KNOWN",
    multiple=True,
    help="What a near miss stands for; NEW=NEW if it is new. Repeatable.",
)
@click.option("--anyway", is_flag=True, help="Take near misses that have no answer as new.")
@click.option("--overwrite", is_flag=True, help="Also change cells that were edited by hand.")
@problem_options
@server_options
@json_flag
def update(season: str, paths: tuple[Path, ...], as_json: bool, **asked: Any) -> None:
    """Bring newer files into a season, named by its ID or its name."""
    from examplan.remote.seasons import bring_in, print_outcome
    from examplan.remote.tasks import connect

    client = connect(asked.pop("url"), asked.pop("token"))
    outcome = bring_in(client, season, paths, asked)
    if as_json:
        click.echo(json.dumps(outcome))
    else:
        print_outcome(outcome, is_preview=asked["preview"])
    sys.exit(1 if outcome["near_misses"] and not asked["anyway"] else 0)


COMMANDS = (seasons, update)
