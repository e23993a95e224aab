"""What the client commands do: find the server, upload, wait, report and download."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from time import sleep
from typing import Any

import click
from werkzeug.http import parse_options_header

from examplan import terminal
from examplan.output_file import unused_path, zipped
from examplan.remote.client import Client, ServerAwayError
from examplan.up.first_start import TOKEN_FILE, known_address
from solver import InputError
from solver.errors import counted
from solver.export.registry import timetable_format
from solver.read.sheets.source import gather_sources
from store.config import Config
from store.db.tables import State

POLL_SECONDS = 1.0


def connect(url: str | None, token: str | None) -> Client:
    """On the server's own machine, its data folder says where it is and who may enter."""
    if url and token:
        return Client(url, token.strip())
    config = Config.from_environment()
    local = known_address(config)
    # The administrator's token goes to its own server and to no other.
    if not token and (url or local).rstrip("/") == local:
        with suppress(OSError):
            token = (config.data / TOKEN_FILE).read_text()
    if not token:
        raise InputError(
            "There is no API token. Make one on the Account page, and set EXAMPLAN_TOKEN."
        )
    return Client(url or local, token.strip())


def files_to_send(paths: Sequence[Path]) -> list[tuple[str, bytes]]:
    """A folder goes as a zip, so that the server skips its stray files as `solve` does."""
    sources = gather_sources(paths)
    files = [(source.name, source.data) for source in sources if not source.bundled]
    if bundled := {source.name: source.data for source in sources if source.bundled}:
        files.append((f"{paths[0].resolve().name}.zip", zipped(bundled)))
    return files


def upload(client: Client, paths: Sequence[Path], options: Mapping[str, object]) -> int:
    instance = client.upload_files(files_to_send(paths), options)
    terminal.print_findings(instance["warnings"], instance["obstacles"])
    return int(instance["id"])


def wait_until_ended(client: Client, path: str) -> Any:
    """Outlasts a restart of the server."""
    shown = None
    while True:
        try:
            record = client.call("GET", path)
        except ServerAwayError:
            line = "The server is away; still waiting."
        else:
            if not State(record["state"]).is_open:
                return record
            line = f"{int(record['progress'] * 20) / 20:4.0%}"
            if record["state"] == "paused":
                line += " paused"
        if line != shown:
            shown = line
            click.echo(line, err=True)
        sleep(POLL_SECONDS)


def runs_in(record: Any) -> list[Any]:
    return list(record.get("runs", [record]))


def describe_plan(record: Any) -> str:
    """With the dates, since a time of day that has just passed means tomorrow."""
    runs = runs_in(record)
    terms = (("from", runs[0]["start_at"]), ("to be finished by", runs[0]["finish_by"]))
    times = (f"{words} {_plain_time(moment)}" for words, moment in terms if moment)
    size = counted(len(runs), "run")
    if "answers" in record:
        size = f"{counted(len(record['answers']) - 1, 'question')} to begin with"
    return ", ".join((size, *times)) + "."


def _plain_time(moment: str) -> str:
    return f"{datetime.fromisoformat(moment):%a %-d %b %H:%M %Z}"


def went_well(record: Any) -> bool:
    """No run failed, and each problem has a timetable that keeps the hard rules."""
    if "answers" in record:
        return bool(record["state"] != State.FAILED and record["answers"][0]["timetable"])
    runs = runs_in(record)
    solved = {run["instance"] for run in runs if run["feasible"]}
    return all(run["instance"] in solved and run["state"] != State.FAILED for run in runs)


def print_runs(record: Any) -> None:
    rows = [
        (
            *(str(run["id"]), run["name"], f"{run['engine']}/{run['seed']}", run["state"]),
            f"{run['progress']:.0%}",
            "" if run["cost"] is None else f"{sum(run['hard'].values()):,}",
            "" if run["cost"] is None else f"{run['cost']:,}",
        )
        for run in runs_in(record)
    ]
    figures = ("Done", "Violations", "Cost")
    terminal.print_table(("Run", "Problem", "Engine/seed", "State", *figures), rows, right=figures)
    for run in runs_in(record):
        if run["failure"]:
            click.echo(f"Run {run['id']}: {run['failure']}")
        if run.get("periods"):
            used, least = counted(run["periods"], "period"), run["lower_bound"]
            click.echo(f"Run {run['id']} uses {used}; the lower bound is {least}.")
    # Not for a batch, whose runs would repeat each other. An older server sends none.
    if proof := record.get("proof"):
        lines = terminal.describe_proof(proof["reasons"], proof["ways_out"], proof["pins"])
        click.echo("\n".join(lines))
    if record.get("place"):
        expected = _plain_time(record["expected_start"])
        click.echo(f"Number {record['place']} in line, expected {expected}.")


def download(client: Client, path: str, output: Path | None) -> Path:
    ending = output.suffix.lower() if output else ".zip" if path.startswith("batches") else ".csv"
    is_zip = ending == ".zip" and path.startswith("batches")
    if not is_zip:
        timetable_format(output or f"timetable{ending}")
    response = client.fetch("GET", f"{path}/{'timetables' if is_zip else 'timetable'}{ending}")
    if output is None:
        offered = parse_options_header(response.headers.get("Content-Disposition"))[1]
        output = unused_path(Path(offered.get("filename", "timetable")).stem, ending)
    try:
        output.write_bytes(response.content)
    except OSError as error:
        raise InputError(f"{output} cannot be written ({error.strerror}). Change -o.") from None
    return output
