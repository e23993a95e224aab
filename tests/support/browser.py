"""Real Chromium. A test fails if its page logs an error."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from benchmarks.chromium import QUIET_FLAGS, find_chromium
from examplan.up.first_start import sign_in_link
from store.config import sqlite_url
from store.db.database import Database

PATIENCE_MS = 60_000


def audit(page):
    """axe-core finds nothing serious, and nothing scrolls sideways on a phone."""
    page.wait_for_load_state()
    findings = Axe().run(page).response["violations"]
    serious = [each for each in findings if each["impact"] in ("serious", "critical")]
    assert [(each["id"], each["nodes"][0]["html"]) for each in serious] == [], page.url
    size = page.viewport_size
    page.set_viewport_size({"width": 360, "height": 700})
    page.wait_for_function("() => document.documentElement.scrollWidth <= 360", timeout=10_000)
    page.set_viewport_size(size)


@pytest.fixture(scope="session")
def browser():
    if not (path := find_chromium()):
        pytest.skip("Chromium is not on the PATH; install it or set CHROMIUM")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET_FLAGS)


@pytest.fixture
def page(browser):
    errors = []

    def note(message):
        # Chromium also logs each 4xx that a test provokes on purpose.
        if message.type == "error" and "status of 4" not in message.text:
            errors.append(message.text)

    with browser.new_context(
        viewport={"width": 1280, "height": 800}, ignore_https_errors=True
    ) as context:
        context.set_default_timeout(PATIENCE_MS)
        opened = context.new_page()
        opened.on("console", note)
        opened.on("pageerror", errors.append)
        yield opened
        assert errors == []


@pytest.fixture
def signed_in(page, server):
    database = Database(sqlite_url(server.data / "examplan.sqlite3"), pooled=False)
    page.goto(sign_in_link(database, server.url))
    return page
