"""Opening the port and letting the first person in."""

import errno
import socket

from store import accounts
from store.config import Config, write_secret
from store.database import Database
from store.errors import SetupError

ADMIN_NAME = "admin"


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=1024)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise SetupError(f"Port {port} is in use. Choose another with --port.") from None
        raise SetupError(
            f"Cannot listen on {host}:{port} ({error.strerror}). Check --host and --port."
        ) from None


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def admit_admin(config: Config, database: Database) -> bool:
    """Make the administrator and their token file, unless there is one. True if it did."""
    with database.transaction() as session:
        if accounts.first_admin(session):
            return False
        admin = accounts.add_user(session, ADMIN_NAME, is_admin=True)
        token = accounts.issue_token(session, admin, "admin.token")
        write_secret(config.make_data_folder() / "admin.token", token)
    return True


def sign_in_link(database: Database, address: str) -> str:
    with database.transaction() as session:
        admin = accounts.first_admin(session)
        if admin is None:
            raise SetupError("There is no administrator. Start the dashboard to make one.")
        return f"{address}/sign-in/{accounts.issue_link(session, admin)}"
