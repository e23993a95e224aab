"""A real `examplan up` on loopback, for tests and benchmarks. It ends only its own processes."""

import os
import re
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, Self, TypeVar

import psutil

from examplan.remote.client import Client

Value = TypeVar("Value")

EXAMPLAN = (sys.executable, "-P", "-m", "examplan")
PATIENCE_SECONDS = 120


def wait_for(probe: Callable[[], Value | None], seconds: float = PATIENCE_SECONDS) -> Value:
    """The probe's first true value."""
    ends = time.monotonic() + seconds
    while not (value := probe()):
        if time.monotonic() > ends:
            raise TimeoutError(f"Still waiting after {seconds} s")
        time.sleep(0.05)
    return value


def clean_environment(settings: Mapping[str, object]) -> dict[str, str]:
    """This process's environment, with only the given `EXAMPLAN_*` settings."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("EXAMPLAN_")}
    return kept | {f"EXAMPLAN_{name.upper()}": str(value) for name, value in settings.items()}


def is_alive(process: psutil.Process) -> bool:
    try:
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    except psutil.NoSuchProcess:
        return False


def kill_all(processes: Iterable[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()


class Api(Client):
    def upload(self, paths: Iterable[Path], **options: object) -> int:
        files = ((path.name, path.read_bytes()) for path in paths)
        return int(self.upload_files(files, options)["id"])

    def start(self, instance: int, **settings: object) -> int:
        return int(self.call("POST", "runs", json={"instance": instance, **settings})["id"])

    def run(self, run_id: int) -> Any:
        return self.call("GET", f"runs/{run_id}")

    def wait(self, run_id: int, until: Callable[[Any], object]) -> Any:
        return wait_for(lambda: run if until(run := self.run(run_id)) else None)

    def wait_to_end(self, run_id: int) -> Any:
        return self.wait(run_id, lambda run: run["state"] in ("finished", "failed", "cancelled"))


class LocalServer:
    def __init__(
        self, folder: Path, workers: int = 2, command: Sequence[str] = EXAMPLAN, **settings: object
    ) -> None:
        self.data, self.log = folder / "data", folder / "up.log"
        self.port = 0
        self._command = [*command, "up", "--no-browser", "--workers", str(workers)]
        self._environment = clean_environment({"data": self.data, **settings})

    def start(self) -> Self:
        """A second start uses the same folder and port."""
        with self.log.open("a") as log:
            self._log_start = log.tell()
            self.process = subprocess.Popen(
                [*self._command, "--port", str(self.port)],
                env=self._environment,
                cwd=self.log.parent,
                stdout=log,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )
        try:
            self.link = wait_for(self._printed_link)[0]
        except BaseException:
            self.stop()
            raise
        self.url = (self.data / "address").read_text()
        self.port = int(self.url.rpartition(":")[2])
        self.api = Api(self.url, (self.data / "admin.token").read_text())
        return self

    def descendants(self) -> list[psutil.Process]:
        return list(psutil.Process(self.process.pid).children(recursive=True))

    def part(self, word: str) -> psutil.Process:
        """The main process of the part whose command holds `word`."""

        def find() -> psutil.Process | None:
            with suppress(psutil.Error):
                for tether in psutil.Process(self.process.pid).children():
                    if word in tether.cmdline():
                        return next(filter(is_alive, tether.children()), None)
            return None

        return wait_for(find)

    def stop(self) -> None:
        if self.process.poll() is not None:
            return
        family = self.descendants()
        self.process.send_signal(signal.SIGINT)
        try:
            self.process.wait(PATIENCE_SECONDS)
        finally:
            self.process.kill()
            kill_all(family)

    def __enter__(self) -> Self:
        return self.start()

    def __exit__(self, *_: object) -> None:
        self.stop()

    def _printed_link(self) -> re.Match[str] | None:
        if self.process.poll() is not None:
            raise RuntimeError(f"examplan up ended:\n{self.log.read_text()}")
        return re.search(
            r"http\S+/sign-in/\S+(?=\n)", self.log.read_bytes()[self._log_start :].decode()
        )
