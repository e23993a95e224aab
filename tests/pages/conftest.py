"""The Flask app on a real database, with no worker: runs stay queued."""

import io
import re
from dataclasses import replace

import pytest
from jinja2 import FileSystemBytecodeCache

from dashboard.app import create_app
from solver import Progress
from store.config import Config, sqlite_url
from store.people import accounts
from store.queue import slices
from tests.support.problems import ENROLMENTS
from worker.loaded_run import LoadedRun


@pytest.fixture
def database_url(tmp_path):
    return sqlite_url(tmp_path / "test.sqlite3")


def plain_config(folder, database_url):
    return Config(folder, database_url, f"redis+socket://{folder}/absent.sock")


@pytest.fixture
def config(tmp_path, database_url):
    return plain_config(tmp_path, database_url)


@pytest.fixture(scope="session")
def made_apps():
    return []


@pytest.fixture(scope="session")
def compiled_templates(tmp_path_factory):
    return FileSystemBytecodeCache(tmp_path_factory.mktemp("templates"))


@pytest.fixture
def app(config, database, made_apps, compiled_templates):
    """Tests that change no setting share one, as making it takes longer than most of them."""
    if config != plain_config(config.data, config.database_url):
        (made := create_app(config, database)).jinja_env.bytecode_cache = compiled_templates
        return made
    if not made_apps:
        made_apps.append(create_app(config, database))
    extensions = made_apps[0].extensions
    extensions["examplan"] = replace(extensions["examplan"], config=config, database=database)
    return made_apps[0]


class Person:
    """Someone with a signed-in browser and an API token."""

    def __init__(self, app, database, name, is_admin=False):
        with database.transaction() as session:
            user = accounts.add_user(session, name, is_admin=is_admin)
            link = accounts.issue_link(session, user)
            self.token = accounts.issue_token(session, user, "test")
        self.id, self.browser, self._script = user.id, app.test_client(), app.test_client()
        follow_link(self.browser, f"/sign-in/{link}")

    def api(self, method, path, **more):
        headers = {"Authorization": f"Bearer {self.token}"}
        return self._script.open(f"/api/v1/{path}", method=method, headers=headers, **more)

    def submit(self, path, **fields):
        return self.browser.post(path, data={"csrf_token": csrf_token(self.browser), **fields})

    def upload(self, content=ENROLMENTS, file="term.csv", **fields):
        return self.api("POST", "instances", data={"files": as_file(content, file), **fields})

    def start_run(self, **settings):
        instance = self.upload(periods=5).json["id"]
        return self.api("POST", "runs", json={"instance": instance, **settings}).json


def follow_link(browser, link):
    return browser.post(link, data={"csrf_token": csrf_token(browser)}, follow_redirects=True)


def as_file(content, name="term.csv"):
    return io.BytesIO(content.encode()), name


def csrf_token(browser):
    page = browser.get("/account", follow_redirects=True).text
    return re.search(r'name="csrf_token" value="(.*?)"', page)[1]


@pytest.fixture
def ann(app, database):
    return Person(app, database, "ann")


@pytest.fixture
def bob(app, database, ann):
    return Person(app, database, "bob")


@pytest.fixture
def admin(app, database, ann):
    return Person(app, database, "admin", is_admin=True)


def finish(database, run_id, timetable):
    """Record a result as a worker would."""
    job = LoadedRun.load(database, run_id)
    scores = job.scorer.score(timetable), job.common_scorer.score(timetable)
    with database.transaction() as session:
        lease = slices.claim(session, run_id, 0, "worker", 60)
        slices.release(
            session, lease, slices.SliceUpdate(Progress(1, 1, 1, True), timetable, *scores), b""
        )
