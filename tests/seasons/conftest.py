"""One app and three people serve all these tests, for speed. Each test has its own season."""

import pytest

from dashboard.app import create_app
from store.config import Config, sqlite_url
from store.db.database import Database
from tests.pages.conftest import Person, as_file
from tests.seasons.office import PLACES, start_season


@pytest.fixture(scope="package")
def config(tmp_path_factory):
    folder = tmp_path_factory.mktemp("seasons")
    url = sqlite_url(folder / "test.sqlite3")
    return Config(folder, url, f"redis+socket://{folder}/absent.sock")


@pytest.fixture(scope="package")
def database(config):
    opened = Database(config.database_url)
    opened.migrate()
    yield opened
    opened.engine.dispose()


@pytest.fixture(scope="package")
def people(config, database):
    app = create_app(config, database)
    return {name: Person(app, database, name) for name in ("ann", "bob", "cat")}


@pytest.fixture
def ann(people):
    return people["ann"]


@pytest.fixture
def bob(people):
    return people["bob"]


@pytest.fixture
def cat(people):
    return people["cat"]


@pytest.fixture
def season(ann, bob, database):
    """Ann owns it, and Bob is an editor."""
    started = start_season(ann, database)
    started.call("PUT", "members/bob", role="editor")
    return started


@pytest.fixture
def drafted(season):
    """With a draft that keeps every rule, and that needed no search."""
    rows = "exam,period\n" + "".join(f"{exam},{period}\n" for exam, period in PLACES.items())
    season.person.submit(f"/seasons/{season.id}/timetables", file=as_file(rows))
    assert season.periods() == PLACES
    return season
