"""The manual, served with the pages. `dashboard/manual` is a link to `docs`."""

import re
from functools import cache
from itertools import pairwise
from pathlib import Path

from flask import Blueprint, Response, abort, render_template, send_from_directory
from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup

blueprint = Blueprint("help", __name__, url_prefix="/help")

MANUAL = Path(__file__).parent.parent / "manual"
MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")


@blueprint.get("/<page>")
def show(page: str) -> str:
    if page not in {path.stem for path in MANUAL.glob("*.md")}:
        abort(404)
    title, body = _rendered(page)
    return render_template("layout/help.html", title=title, body=body)


@blueprint.get("/images/<filename>")
def image(filename: str) -> Response:
    return send_from_directory(MANUAL / "images", filename)


@cache
def _rendered(page: str) -> tuple[str, Markup]:
    tokens = MARKDOWN.parse((MANUAL / f"{page}.md").read_text(encoding="utf-8"))
    for token, following in pairwise(tokens):
        if token.type == "heading_open":
            token.attrSet(
                "id", re.sub(r"[^\w\- ]", "", following.content.lower()).replace(" ", "-")
            )
        elif token.type == "table_open":
            token.attrSet("tabindex", "0")  # it may scroll
        for link in following.children or ():
            _point_within_the_manual(link)
    return tokens[1].content, Markup(MARKDOWN.renderer.render(tokens, MARKDOWN.options, {}))


def _point_within_the_manual(link: Token) -> None:
    target = str(link.attrGet("href") or "")
    if target.startswith("../"):  # a file of the source, which is not served
        del link.attrs["href"]
    elif target and "://" not in target:
        link.attrSet("href", target.replace(".md", ""))
