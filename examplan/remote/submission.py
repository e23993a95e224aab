"""Turning `submit`'s options into uploads and one run or batch."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from examplan.output_file import check_writable
from examplan.remote.client import Client, ServerAwayError
from examplan.remote.seasons import season_id
from examplan.remote.tasks import upload
from solver import InputError
from solver.export.registry import timetable_format


def submit(
    client: Client,
    problems: Sequence[Sequence[Path]],
    options: Mapping[str, object],
    asked: dict[str, Any],
    output: Path | None,
) -> tuple[str, Any]:
    """The new record's path and contents. If the server refuses, the uploads are taken back."""
    stored, seeds = list(asked.pop("instances")), list(asked.pop("listed_seeds"))
    if any((asked.pop("topics"), asked.pop("scenarios"))):
        raise InputError("--topic and --scenario are for a what-if. Add --what-if.")
    if not asked["min_periods"]:
        del asked["min_periods"]  # which an older server would refuse
    if season := asked.pop("season"):
        asked["seasons"] = [season_id(client, season)]
    if not (problems or stored or season):
        raise InputError("There is no problem to submit. Give its files, or --instance ID.")
    if not problems and any(options.values()):
        raise InputError("A stored problem keeps its options. Use --variant for other weights.")
    if seeds and asked["seeds"]:
        raise InputError("--seed and --seeds say the same thing. Give one of them.")
    asked["seeds"] = seeds or list(range(asked["seeds"] or 1))
    asked["variants"] = ["", *asked["variants"]]
    wants_zip = output is not None and output.suffix.lower() == ".zip"
    if output:
        check_writable(output, [path for paths in problems for path in paths])
    if output and not wants_zip:
        timetable_format(output)
        if len(problems) + len(stored) + bool(season) > 1:
            raise InputError("Several problems have no one best timetable. End -o in .zip.")

    uploaded: list[int] = []
    try:
        uploaded.extend(upload(client, paths, options) for paths in problems)
        return _start(client, asked | {"instances": stored + uploaded}, wants_zip)
    except InputError:
        for instance in uploaded:
            with suppress(InputError, ServerAwayError):
                client.fetch("DELETE", f"instances/{instance}")
        raise


def _start(client: Client, asked: dict[str, Any], wants_zip: bool) -> tuple[str, Any]:
    axes = [axis for axis in ("seasons", "instances", "engines", "seeds") if axis in asked]
    problems = len(asked.get("seasons", ())) + len(asked["instances"])
    is_many = problems > 1 or any(len(asked[axis]) > 1 for axis in (*axes, "variants"))
    if wants_zip or asked["name"] or asked["email"] or is_many:
        batch = client.call("POST", "batches", json=asked)
        return f"batches/{batch['id']}", batch
    of_batches = (*axes, "variants", "name", "email")
    single = {name: value for name, value in asked.items() if name not in of_batches}
    single |= {axis.removesuffix("s"): asked[axis][0] for axis in axes if asked[axis]}
    run = client.call("POST", "runs", json=single)
    return f"runs/{run['id']}", run
