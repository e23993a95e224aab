"""How large a request's body may be. One that is larger is refused unread."""

from flask import Flask, abort, request

from dashboard.web.security import is_public
from solver.limits import MOST_BYTES

MOST_FORM_BYTES, MOST_PUBLIC_BYTES = MOST_BYTES // 10, 100_000


def install(app: Flask) -> None:
    app.config.update(MAX_CONTENT_LENGTH=MOST_BYTES, MAX_FORM_MEMORY_SIZE=MOST_FORM_BYTES)
    app.before_request(_check_length)


def _check_length() -> None:
    # Werkzeug applies its own limit on forms only to the fields of a multipart one.
    length, has_files = request.content_length or 0, request.mimetype == "multipart/form-data"
    if length > MOST_PUBLIC_BYTES and is_public(request.endpoint):
        abort(413, "The form is far too long. Reload the page, and fill it in again.")
    if length > MOST_FORM_BYTES and not has_files:
        abort(
            413, f"The request holds over {MOST_FORM_BYTES // 10**6} MB. Send that much as a file."
        )
