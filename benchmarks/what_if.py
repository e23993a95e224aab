"""A what-if on Cork with the office preset, on a real server. It saves the page to a folder."""

import json
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import click

from benchmarks.chromium import signed_in_page
from benchmarks.local_server import LocalServer
from benchmarks.public_data import DATA, MISSING

POLL_SECONDS = 5
WIDTHS = {"page": 1280, "phone": 380}


def wait_to_end(server: LocalServer, path: str) -> Any:
    while not (record := server.api.call("GET", path))["ended_at"]:
        time.sleep(POLL_SECONDS)
    return record


def save_page(server: LocalServer, path: str, folder: Path) -> None:
    with signed_in_page(server) as page:
        page.goto(f"{server.url}/{path}")
        (folder / "page.txt").write_text(page.locator("#what-if").inner_text())
        page.pdf(path=folder / "page.pdf")
        for name, width in WIDTHS.items():
            page.set_viewport_size({"width": width, "height": 800})
            page.screenshot(path=folder / f"{name}.png", full_page=True)


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option("--minutes", default=20.0, show_default=True, help="Of the what-if.")
@click.option("--draft", default="60s", show_default=True, help="Of the search for a draft.")
@click.option("--workers", default=2, show_default=True)
def main(folder: Path, minutes: float, draft: str, workers: int) -> None:
    if not DATA.is_dir():
        raise SystemExit(MISSING)
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory() as own, LocalServer(Path(own), workers) as server:
        instance = server.api.upload(sorted(DATA.glob("cork/*.csv")), preset="office", name="Cork")
        season = server.api.call("GET", f"instances/{instance}")["season"]
        run = server.api.call("POST", "runs", json={"season": season, "time": draft})
        wait_to_end(server, f"runs/{run['id']}")
        began, asked = time.monotonic(), {"time": minutes * 60}
        started = server.api.call("POST", f"seasons/{season}/what-ifs", json=asked)
        what_if = wait_to_end(server, path := f"what-ifs/{started['id']}")
        took = time.monotonic() - began
        (folder / "answers.json").write_text(json.dumps(what_if, indent=1))
        save_page(server, path, folder)
    print(f"{what_if['searches']} searches of {what_if['search_seconds']:.1f} s in {took:.0f} s")
    print(*what_if["summary"], sep="\n")


if __name__ == "__main__":
    main()
