"""The address at the other end of the connection.

Waitress replaces REMOTE_ADDR and REMOTE_HOST with what X-Forwarded-For says, and keeps no copy.
"""

from typing import cast
from wsgiref.types import WSGIEnvironment

from waitress.task import WSGITask

# No header can become this entry, as waitress puts HTTP_ before their names.
PEER = "examplan.peer"


class TaskWithPeer(WSGITask):  # type: ignore[misc]
    def get_environment(self) -> WSGIEnvironment:
        environ = cast(WSGIEnvironment, super().get_environment())
        environ[PEER] = self.channel.addr[0]
        return environ
