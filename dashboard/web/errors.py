"""Errors as JSON for the API and as pages for people."""

import errno
import logging
from collections.abc import Iterator
from typing import Any

from flask import Flask, current_app, make_response, request
from flask.typing import ResponseReturnValue
from flask_wtf.csrf import CSRFError
from sqlalchemy.exc import DataError, IntegrityError, InvalidRequestError, OperationalError
from sqlalchemy.orm.exc import StaleDataError
from werkzeug.exceptions import HTTPException, MethodNotAllowed, NotFound, RequestEntityTooLarge
from werkzeug.http import HTTP_STATUS_CODES

from dashboard.web.checked_request import FormTooLarge
from dashboard.web.context import API_PREFIX, is_api_request
from solver import InputError
from solver.limits import MOST_BYTES, MOST_FILES
from solver.read.sheets.source import FEWER_BYTES, FEWER_FILES
from store.db.database import first_line
from store.errors import ConflictError, ForbiddenError, NotFoundError, ThrottledError

log = logging.getLogger("examplan.dashboard")

STATUSES = {
    ForbiddenError: 403,
    NotFoundError: 404,
    ConflictError: 409,
    ThrottledError: 429,
}
MESSAGES = {
    CSRFError: "This form is out of date. Go back, reload the page and try again.",
    NotFound: "There is nothing at this address. Check its spelling.",
    MethodNotAllowed: "This address does not take that method. Check whether it wants GET or POST.",
    RequestEntityTooLarge: f"The upload holds more than {MOST_BYTES // 10**6} MB. {FEWER_BYTES}",
    FormTooLarge: (
        f"The form has too many files or too much text. At most {MOST_FILES} files are read. "
        f"{FEWER_FILES} Send long text as a file."
    ),
}
UNTRANSLATABLE_CHARACTER = "22P05"  # PostgreSQL's code
SIGNS_OF_A_FULL_DISK = ("disk is full", "no space", "i/o error")
DISK_FULL = (
    "The server's disk is full or failing, so nothing was saved. "
    "Ask its administrator to free some space, then try again."
)


def install(app: Flask) -> None:
    for kind in STATUSES:
        app.register_error_handler(kind, lambda error: _answer(str(error), STATUSES[type(error)]))
    app.register_error_handler(InputError, _input_error)
    app.register_error_handler(HTTPException, _http_error)
    app.register_error_handler(OperationalError, _database_error)
    app.register_error_handler(DataError, _unstorable)
    app.register_error_handler(OSError, _file_error)
    for race in (IntegrityError, InvalidRequestError, StaleDataError):
        app.register_error_handler(race, _lost_race)


def _answer(message: str, status: int) -> ResponseReturnValue:
    if is_api_request():
        return {"error": message}, status
    # Not through `render_template`, which would look the user up in a database that may be away.
    page = current_app.jinja_env.get_template("layout/error.html")
    return page.render(title=HTTP_STATUS_CODES[status], message=message), status


def _input_error(error: InputError) -> ResponseReturnValue:
    return (error.as_json(), 400) if is_api_request() else _answer(str(error), 400)


def _http_error(error: HTTPException) -> ResponseReturnValue:
    if invalid := getattr(error, "data", {}).get("messages"):
        return _answer("\n".join(_field_faults(invalid, "")), 400)
    # Werkzeug's words give way to ours, but words that a view chose stay.
    own = error.description or ""
    is_chosen = own != type(error).description and not isinstance(error, CSRFError)
    response = make_response(
        _answer(own if is_chosen else MESSAGES.get(type(error), own), error.code or 500)
    )
    response.headers.extend(each for each in error.get_headers() if each[0] != "Content-Type")
    return response


def _field_faults(messages: Any, field: str) -> Iterator[str]:
    if isinstance(messages, dict):
        for name, inner in messages.items():
            yield from _field_faults(inner, name if isinstance(name, str) else field)
    else:
        place = "The request body" if field in ("json", "_schema") else f'The field "{field}"'
        yield f"{place}: {' '.join(messages)} See {API_PREFIX}/openapi.json for what to send."


def _lost_race(error: Exception) -> ResponseReturnValue:
    log.warning("%s %s met another change: %r", request.method, request.url_rule, error)
    return _answer(
        "Someone changed or deleted this at the same moment. Reload and look again.", 409
    )


def _unstorable(error: DataError) -> ResponseReturnValue:
    if getattr(error.orig, "sqlstate", "") != UNTRANSLATABLE_CHARACTER:
        raise error
    fault = "Nothing was saved, as the server's database cannot hold a letter of this text."
    return _answer(f"{fault} Spell it otherwise, or ask for a database in UTF8.", 400)


def _file_error(error: OSError) -> ResponseReturnValue:
    """A large upload passes through a temporary file."""
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return _answer(DISK_FULL, 507)
    raise error


def _database_error(error: OperationalError) -> ResponseReturnValue:
    complaint = first_line(error)
    log.error("%s %s: the database cannot be used: %s", request.method, request.url_rule, complaint)
    if any(sign in complaint.lower() for sign in SIGNS_OF_A_FULL_DISK):
        return _answer(DISK_FULL, 507)
    return _answer("The database does not answer, so nothing was changed. Try again shortly.", 503)
