"""How the API reads requests."""

import re
from typing import Any

from flask import Request
from flask_smorest import Blueprint
from marshmallow import RAISE, Schema, fields, missing
from webargs.core import parse_json
from webargs.flaskparser import FlaskParser
from werkzeug.datastructures import CombinedMultiDict

FILE = {"type": "string", "format": "binary"}
# An escaped backslash and a whole surrogate pair are matched only to be passed over.
ESCAPE = re.compile(
    rb"(?P<sound>\\\\|\\ud[89ab]\w\w\\ud[c-f]\w\w)|(?P<half>\\ud[89a-f][\da-f]{2})|\\u0000",
    re.IGNORECASE,
)


class Id(fields.Integer):
    def _deserialize(self, value: Any, *more: Any, **named: Any) -> int:
        # As text, so that 1.5 is refused and not rounded to another record's id.
        return super()._deserialize(str(value), *more, **named)


class StrictParser(FlaskParser):
    """A misspelt field is an error, never a silent default."""

    DEFAULT_UNKNOWN_BY_LOCATION = dict.fromkeys(("json", "query", "files"), RAISE)
    DEFAULT_VALIDATION_STATUS = 400

    def load_files(self, req: Request, schema: Schema) -> Any:
        """Files and fields as one body, which is how OpenAPI describes them."""
        return self._makeproxy(CombinedMultiDict([req.files, req.form]), schema)

    def load_json(self, req: Request, schema: Schema) -> Any:
        """Null is the same as nothing, for a field that is required or has a default."""
        body = super().load_json(req, schema)
        if not isinstance(body, dict):
            return body
        own = (its for its in schema.fields.items() if body.get(its[0], "") is None)
        nulls = {name for name, field in own if field.required or field.load_default is not missing}
        return {name: value for name, value in body.items() if name not in nulls}

    def _raw_load_json(self, req: Request) -> Any:
        # `curl -d` labels its body as a form.
        return parse_json(ESCAPE.sub(_storable_escape, req.get_data(cache=True)))


class ApiBlueprint(Blueprint):  # type: ignore[misc]
    ARGUMENTS_PARSER = StrictParser()


def _storable_escape(escape: re.Match[bytes]) -> bytes:
    """NUL goes. Half of a pair was a character, so the replacement character marks its place."""
    return rb"\ufffd" if escape["half"] else escape["sound"] or b""
