from dataclasses import replace

import pytest
from click.testing import CliRunner

from dashboard.app import create_app
from dashboard.web.peer import PEER
from examplan.cli import main
from store.config import Config
from store.errors import SetupError

OIDC = {
    "OIDC_ISSUER": "https://localhost:1/realm",
    "OIDC_CLIENT_ID": "examplan",
    "OIDC_CLIENT_SECRET": "hush",
    "OIDC_MEMBERS": "*",
    "PUBLIC_URL": "https://localhost/exams",
}
HEADER = {"HEADER_USER": "X-User", "HEADER_MEMBERS": "*", "TRUSTED_PROXY": "127.0.0.1"}


def environment(settings):
    return {f"EXAMPLAN_{name}": value for name, value in settings.items()}


def test_both_ways_are_off_by_default(app):
    assert Config.from_environment({"EXAMPLAN_TRUSTED_PROXY": "*"}).sign_in.issuers == {}
    browser = app.test_client()
    browser.environ_base |= {PEER: "127.0.0.1", "HTTP_X_REMOTE_USER": "ann"}
    assert "university" not in browser.get("/sign-in").text
    for path in ("proxy", "oidc", "oidc/callback"):
        assert browser.get(f"/sign-in/{path}").status_code == 404


@pytest.mark.parametrize(("whole", "name"), [(way, name) for way in (OIDC, HEADER) for name in way])
def test_a_missing_setting_is_named(whole, name):
    assert "hush" not in repr(Config.from_environment(environment(whole)))
    with pytest.raises(SetupError, match=f"Set EXAMPLAN_{name} to"):
        Config.from_environment(environment(whole | {name: " "}))


@pytest.mark.parametrize(
    ("name", "value", "cure"),
    [
        ("OIDC_ISSUER", "http://login.example", "https://"),
        ("OIDC_ISSUER", "https://[", ""),
        ("OIDC_MEMBERS", "staff", "NAME=VALUE"),
        ("OIDC_MEMBERS", ";", "NAME=VALUE"),
        ("OIDC_ADMINS", "*", "NAME=VALUE"),
        ("OIDC_ADMINS", "=x", "NAME=VALUE"),
        ("TRUSTED_PROXY", "*", "IP address"),
        ("HEADER_USER", "REMOTE_USER", "hyphens"),
        ("HEADER_ADMINS", "is_member_of=x", "hyphens"),
        ("HEADER_SIGN_OUT_URL", "logout", "https://"),
    ],
)
def test_a_wrong_setting_gets_its_cure(name, value, cure):
    with pytest.raises(SetupError, match=f"EXAMPLAN_{name} is not understood.*{cure}"):
        Config.from_environment(environment(OIDC | HEADER | {name: value}))


@pytest.mark.parametrize("file", ["absent.pem", __file__], ids=["absent", "no certificate"])
def test_an_unusable_authority_stops_the_dashboard_from_starting(config, database, file):
    settings = Config.from_environment(environment(OIDC | {"OIDC_CA_FILE": file})).sign_in
    with pytest.raises(SetupError, match="PEM file"):
        create_app(replace(config, sign_in=settings), database)


def test_accounts_are_moved_from_the_shell(config, admin):
    def user(*words, **settings):
        settings |= {"DATABASE_URL": config.database_url, "DATA": str(config.data)}
        return CliRunner().invoke(main, ["user", *words], env=environment(settings)).output

    assert "is off" in user("move", "ann", "u1")
    assert "--way" in user("move", "ann", "u1", **OIDC, **HEADER)
    assert "first administrator" in user("move", "admin", "u1", **OIDC)
    assert "visible characters" in user("move", "ann", " ", **OIDC)
    assert "now uses" in user("move", "ann", "U1", "--way", "oidc", **OIDC, **HEADER)
    assert user("list").splitlines()[2].split() == ["ann", "member", "active", "U1"]
    assert "make the account local" in user("reset", "ann")
    assert "/sign-in/" in user("local", "ann")
    assert "local account already" in user("local", "ann")
