"""Requests whose fields hold nothing that a database would refuse, and whose limits say why."""

from collections.abc import Iterable
from typing import Any

from flask import Request
from werkzeug.datastructures import ImmutableMultiDict
from werkzeug.exceptions import RequestEntityTooLarge

from solver.limits import MOST_BYTES
from solver.read.cells.values import storable


class FormTooLarge(RequestEntityTooLarge):
    """The body is small enough, but it has too many parts or too long a field."""


class StorableFields(ImmutableMultiDict[str, Any]):
    def __init__(self, pairs: Iterable[tuple[str, Any]] = ()) -> None:
        super().__init__(
            (storable(name), storable(value) if isinstance(value, str) else value)
            for name, value in pairs
        )


class CheckedRequest(Request):
    parameter_storage_class = StorableFields

    def _load_form_data(self) -> None:
        try:
            super()._load_form_data()
        except RequestEntityTooLarge:
            if (self.content_length or 0) <= MOST_BYTES:
                raise FormTooLarge from None
            raise
