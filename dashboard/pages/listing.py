"""Long lists, a page at a time."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from flask import request
from sqlalchemy import Select

from dashboard.web.context import db

Row = TypeVar("Row")

PAGE_SIZE = 25
LAST_PAGE = 100_000


@dataclass(frozen=True)
class Page(Generic[Row]):
    rows: Sequence[Row]
    number: int
    has_more: bool


def current_page(query: Select[Row]) -> Page[Row]:
    number = min(max(1, request.args.get("page", 1, type=int)), LAST_PAGE)
    rows = db().scalars(query.offset((number - 1) * PAGE_SIZE).limit(PAGE_SIZE + 1)).all()
    return Page(rows[:PAGE_SIZE], number, has_more=len(rows) > PAGE_SIZE)
