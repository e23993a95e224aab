"""Runs a command for only as long as standard input stays open.

`examplan up` holds the other end, so its parts stop even if it is killed outright. This runs as
a bare script, as the leader of its own process group.
"""

import os
import select
import signal
import subprocess
import sys
from contextlib import suppress

GRACE_SECONDS = 10
POLL_SECONDS = 0.1


def main() -> None:
    # A service manager may signal every process; the command answers for both of us.
    signal.signal(signal.SIGTERM, lambda *_: None)
    child = subprocess.Popen(sys.argv[1:], stdin=subprocess.DEVNULL, close_fds=False)
    while child.poll() is None and not select.select([sys.stdin], [], [], POLL_SECONDS)[0]:
        pass
    child.terminate()
    with suppress(subprocess.TimeoutExpired):
        child.wait(GRACE_SECONDS)
    if child.returncode is None:
        os.killpg(0, signal.SIGKILL)


if __name__ == "__main__":
    main()
