"""The system's Chromium, for benchmarks and tests."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Page, sync_playwright

from benchmarks.local_server import LocalServer
from examplan.up.first_start import sign_in_link
from store.config import sqlite_url
from store.db.database import Database

QUIET_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]


def find_chromium() -> str | None:
    names = (os.environ.get("CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def signed_in_page(server: LocalServer) -> Iterator[Page]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=QUIET_FLAGS)
        page = browser.new_page()
        page.goto(sign_in_link(Database(sqlite_url(server.data / "examplan.sqlite3")), server.url))
        page.get_by_role("link", name="Seasons").wait_for()
        yield page
