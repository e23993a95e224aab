"""Opening the port and letting the first person in."""

import errno
import socket
from contextlib import suppress

from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from store.config import Config, write_secret
from store.db.database import Database
from store.db.tables import User
from store.errors import SetupError
from store.people import accounts

ADMIN_NAME = "admin"
TOKEN_FILE = "admin.token"
ADDRESS_FILE = "address"
DEFAULT_ADDRESS = "http://127.0.0.1:8000"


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


def note_address(config: Config, listener: socket.socket) -> None:
    """For the commands that are run beside the server."""
    with suppress(SetupError):  # a full disk must not keep the dashboard from saying so
        write_secret(config.make_data_folder() / ADDRESS_FILE, address_of(listener))


def known_address(config: Config) -> str:
    with suppress(OSError):
        return config.public_url or (config.data / ADDRESS_FILE).read_text()
    return DEFAULT_ADDRESS


def admit_admin(config: Config, database: Database) -> bool:
    """Make the administrator and their token file, unless there is one. True if it did."""
    with suppress(IntegrityError), database.transaction() as session:  # another start was first
        if accounts.first_admin(session):
            return False
        _write_admin_token(config, session, accounts.add_user(session, ADMIN_NAME, is_admin=True))
        return True
    return False


def mend_admin_token(config: Config, database: Database) -> None:
    """After a restore, the file's token may be one that the database does not know."""
    path = config.data / TOKEN_FILE
    with database.transaction() as session:
        is_valid = path.exists() and accounts.user_by_token(session, path.read_text().strip())
        if not is_valid and (admin := accounts.first_admin(session)):
            _write_admin_token(config, session, admin)


def _write_admin_token(config: Config, session: Session, admin: User) -> None:
    token = accounts.issue_token(session, admin, TOKEN_FILE)
    write_secret(config.make_data_folder() / TOKEN_FILE, token)


def sign_in_link(database: Database, address: str) -> str:
    with database.transaction() as session:
        admin = accounts.first_admin(session)
        if admin is None:
            raise SetupError("There is no administrator. Start the dashboard to make one.")
        return f"{address}/sign-in/{accounts.issue_link(session, admin)}"
