"""Options that several commands share. The solver checks their values, as it does for the API."""

import os
from collections.abc import Callable
from pathlib import Path

import click

from examplan.commands.listing_help import ListingOption

Command = Callable[..., None]
Decorator = Callable[[Command], Command]


def together(*decorators: Decorator) -> Decorator:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def _joined(_: click.Context, __: click.Parameter, values: tuple[str, ...]) -> str:
    return " ".join(values)


def _lines(_: click.Context, __: click.Parameter, values: tuple[str, ...]) -> str:
    return "\n".join(values)


def _remember_json(context: click.Context, _: click.Parameter, value: bool) -> bool:
    context.meta["json"] = value
    return value


def _export_data_folder(_: click.Context, __: click.Parameter, folder: str | None) -> None:
    # Child processes and pool processes read their settings from the environment.
    if folder:
        os.environ["EXAMPLAN_DATA"] = folder


def assignments(flag: str, name: str, help: str) -> Decorator:
    return click.option(
        flag, name, cls=ListingOption, metavar="NAME=N", multiple=True, callback=_joined, help=help
    )


problem_files = click.argument(
    "paths", metavar="PROBLEM...", nargs=-1, required=True, type=click.Path(path_type=Path)
)
optional_problem_files = click.argument(
    "paths", metavar="[PROBLEM]...", nargs=-1, type=click.Path(path_type=Path)
)
problem_options = together(
    click.option("--periods", metavar="N", help="How many periods, where no table gives them."),
    click.option("--week", metavar="3,3,3,3,3,1,0", help="Periods on each weekday, from Monday."),
    click.option("--first-day", metavar="DATE", help="With --last-day and --times: the periods."),
    click.option("--last-day", metavar="DATE"),
    click.option("--times", metavar="09:00-12:00,…", help="The periods of each day."),
    click.option(
        "--days-off",
        metavar="DAYS",
        help="Dates that are off as well as Sat and Sun. Weekdays, or none, replace those two.",
    ),
    click.option("--time-zone", metavar="NAME", help="For calendars.  [default: the host's]"),
    click.option("--seats", metavar="N", help="Seats in each period."),
    click.option("--seating", metavar="full|spaced", help="Which seats the rooms offer."),
    click.option(
        "--preset",
        metavar="office|none",
        help="Add the wishes and weights that a new season starts from.  [default: none]",
    ),
    click.option(
        "--spread",
        metavar="NAME",
        cls=ListingOption,
        help="{spreads}.  [default: calendar with dates, else proximity]",
    ),
    assignments(
        "--weight",
        "weights",
        "The weight of a spread, or of {weights}. "
        "That of {hard_weights} may also be hard. Repeatable.",
    ),
    click.option(
        "--column",
        "columns",
        metavar="[FILE:]ROLE=COLUMN",
        multiple=True,
        callback=_lines,
        help="Which column is which, by header or number: student=ID, exam=2+3. Repeatable.",
    ),
    click.option(
        "--table",
        "tables",
        metavar="FILE=KIND",
        multiple=True,
        callback=_lines,
        cls=ListingOption,
        help="Which table a file or sheet holds: {tables}. Repeatable.",
    ),
    click.option(
        "--assume",
        metavar="[FILE:]DOUBT=WAY",
        multiple=True,
        callback=_lines,
        help="Settles a question about the cells, as its answer says: hours=clock. Repeatable.",
    ),
    click.option("--leave-out", metavar="STATUS,…", help="More statuses and roles to leave out."),
    click.option("--date-order", metavar="day-first|month-first", help="For dates like 01/02/27."),
    click.option("--encoding", metavar="NAME", help="Of text that is not Unicode."),
)
limit_options = together(
    click.option("--time", metavar="60s", help="Search time: 90s, 10m, 8h.  [default: 60s]"),
    click.option("--iterations", metavar="N", help="Stop after N iterations: a repeatable run."),
    click.option("--jobs", metavar="N", help="Searches that share their best.  [default: 1]"),
    assignments("--param", "parameters", "A parameter of the engine. Repeatable."),
)
json_flag = click.option(
    "--json", "as_json", is_flag=True, callback=_remember_json, help="Print one JSON object."
)
data_option = click.option(
    "--data",
    metavar="DIR",
    expose_value=False,
    callback=_export_data_folder,
    help="The data folder.  [default: EXAMPLAN_DATA, or ./examplan-data]",
)
