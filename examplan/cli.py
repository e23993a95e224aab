"""The `examplan` command."""

import io
import json
import sys
from typing import Any

import click

from examplan.commands import backup, convert, generate, offline, remote, seasons, server, users

BAD_INPUT, INTERRUPTED = 2, 130


class Commands(click.Group):
    def invoke(self, context: click.Context) -> Any:
        try:
            return super().invoke(context)
        except KeyboardInterrupt:
            context.exit(INTERRUPTED)
        except Exception as error:
            from solver import InputError, StoredFormatError
            from store.errors import ConflictError, NotFoundError, SetupError

            expected = InputError | StoredFormatError | ConflictError | NotFoundError | SetupError
            if not isinstance(error, expected):
                raise
            click.echo(str(error), err=True)
            if context.meta.get("json"):
                answer = error.as_json() if isinstance(error, InputError) else {"error": str(error)}
                click.echo(json.dumps(answer))
            context.exit(BAD_INPUT)


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="examplan")
def main() -> None:
    """Exam timetabling. Start with `examplan up`, or `examplan solve` for one problem."""
    # A name that the terminal's encoding lacks must not cost a result.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


for area in (offline, convert, generate, server, remote, seasons, users, backup):
    for command in area.COMMANDS:
        main.add_command(command)
