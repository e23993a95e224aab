"""The log of a server's part, on standard error."""

import logging


def start_logging() -> None:
    """A second call changes nothing."""
    logging.basicConfig(format="%(asctime)s %(levelname)s %(name)s[%(process)d]: %(message)s")
    logging.getLogger("examplan").setLevel(logging.INFO)
    # Waitress warns whenever a request waits at all.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
