"""Options that several commands share. The solver checks their values, as it does for the API."""

import os
from collections.abc import Callable
from pathlib import Path

import click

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


def _remember_json(context: click.Context, _: click.Parameter, value: bool) -> bool:
    context.meta["json"] = value
    return value


def _export_data_folder(_: click.Context, __: click.Parameter, folder: str | None) -> None:
    # Child processes and pool processes read their settings from the environment.
    if folder:
        os.environ["EXAMPLAN_DATA"] = folder


def assignments(flag: str, name: str, help: str) -> Decorator:
    return click.option(flag, name, metavar="NAME=N", multiple=True, callback=_joined, help=help)


problem_files = click.argument(
    "paths", metavar="PROBLEM...", nargs=-1, required=True, type=click.Path(path_type=Path)
)
problem_options = together(
    click.option("--periods", metavar="N", help="How many periods, where no table gives them."),
    click.option("--week", metavar="3,3,3,3,3,1,0", help="Periods on each weekday, from Monday."),
    click.option("--seats", metavar="N", help="Seats in each period."),
    click.option(
        "--spread",
        metavar="NAME",
        help="proximity (the default without dates), adjacent, same-day, overnight, lunch, "
        "calendar (the default with dates) or none.",
    ),
    assignments(
        "--weight",
        "weights",
        "The weight of a spread, of wishes or of periods' penalties. "
        "A weight for clashes or seats makes them soft. Repeatable.",
    ),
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
