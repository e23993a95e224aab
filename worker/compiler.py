"""A process that compiles the kernels for rooms and rules before any search needs them.

No search waits for it, as it gets only the processor time that is left over. A search that comes
sooner takes what is finished from the cache, and compiles the rest itself.
"""

import logging
import os
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Thread

from worker.logs import start_logging

log = logging.getLogger("examplan.worker")

LOWEST_PRIORITY = 19


@contextmanager
def compiling_in_background() -> Iterator[Callable[[], object]]:
    """Yields a function to call now and then, which reaps the process once it has ended."""
    from solver.search.warm_up import lacks_variants

    if not lacks_variants():
        yield lambda: None
        return
    command = [sys.executable, "-P", "-m", __name__]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as process:
        try:
            yield process.poll
        finally:
            process.kill()


def _main() -> None:
    os.nice(LOWEST_PRIORITY)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    Thread(target=_end_with_the_worker, daemon=True).start()
    start_logging()
    from solver.search.warm_up import compile_variants

    if compile_variants(lambda kind: log.info("Compiling the kernels for %s meanwhile", kind)):
        log.info("The kernels for rooms and rules are ready")


def _end_with_the_worker() -> None:
    """Its end of the pipe closes even if it is killed outright."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


if __name__ == "__main__":
    _main()
