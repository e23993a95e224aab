"""Against a local SMTP server."""

import asyncio
import email
import email.policy
from contextlib import contextmanager
from dataclasses import replace
from threading import Event, Thread

import pytest
import trustme
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from sqlalchemy import update

from benchmarks.local_server import wait_for
from solver import Settings
from store.config import Config
from store.db.tables import Batch
from store.people import accounts
from store.records import batches, instances, runs
from tests.support.databases import free_port
from tests.support.problems import EXAMPLE, problem_of
from tests.support.redis import server_tls
from tests.support.servers import examplan
from worker import mail, scheduler
from worker.mail import Mailer

SENDER = "examplan@example.org"


class Inbox(list):
    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"


@contextmanager
def smtp_server(port, kind=Inbox, **options):
    controller = Controller(inbox := kind(), hostname="127.0.0.1", port=port, **options)
    controller.start()
    try:
        yield inbox
    finally:
        controller.stop()


@pytest.mark.xdist_group("shared server")
def test_a_member_hears_when_their_batch_ends(server, smtp_port):
    with smtp_server(smtp_port) as inbox:
        invited = examplan("user", "add", "ann", "--email", "ann@example.org", data=server.data)
        assert f"{server.url}/sign-in/" in invited.stdout
        token = examplan("user", "token", "ann", data=server.data).stdout
        batch = ("--seeds", 2, "--iterations", 5000, "--name", "Été\nBcc: x", "--email")
        assert examplan("submit", EXAMPLE, *batch, url=server.url, token=token).returncode == 0
        (message,) = wait_for(lambda: inbox)
    best = server.api.run(server.api.call("GET", "batches")[0]["best"][0])
    assert (message["To"], message["Bcc"]) == ("ann@example.org", None)
    assert message["Subject"] == f"examplan: batch {best['batch']} has ended (Été Bcc: x)"
    assert "2 finished" in message.get_content()
    assert f"run {best['id']}, cost {best['cost']:,}" in message.get_content()


@pytest.fixture
def config(database, tmp_path):
    """With one batch that has ended."""
    with database.transaction() as session:
        user = accounts.add_user(session, "ann", email="ann@example.org")
        instance = instances.add_instance(session, user, problem_of([0], periods=1))
        batch = batches.add_batch(session, user, "night", wants_mail=True)
        runs.cancel(session, runs.add_run(session, user, instance, runs.Order(Settings()), batch))
    return Config(tmp_path, "", mail_from=SENDER)


@pytest.fixture
def port():
    return free_port()


@pytest.fixture
def tls(tmp_path):
    """For a server whose certificate comes from the authority in authority.pem."""
    authority = trustme.CA()
    authority.cert_pem.write_to_path(tmp_path / "authority.pem")
    return server_tls(authority)


@pytest.fixture
def mailer(config, database, port):
    return Mailer(replace(config, smtp_url=f"smtp://127.0.0.1:{port}"), database)


def try_later(mailer, database):
    with database.transaction() as session:
        session.execute(update(Batch).values(mail_after=Batch.mail_after - 3600))
    mailer.send_due()


def admitting(password, logins):
    def admit(*details):
        logins.append(tuple(details[-1]))
        return AuthResult(success=details[-1].password == password.encode(), handled=False)

    return admit


def test_mail_waits_for_a_safe_server_and_is_sent_once(
    config, database, port, tls, tmp_path, monkeypatch
):
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))
    mailer = Mailer(replace(config, smtp_url=f"smtp://me:p%40ss@127.0.0.1:{port}"), database)
    admit = admitting("p@ss", logins := [])
    try_later(mailer, database)  # nothing listens
    with smtp_server(port, authenticator=admit, auth_require_tls=False) as in_the_clear:
        try_later(mailer, database)
    assert in_the_clear == logins == []
    with smtp_server(port, authenticator=admit, tls_context=tls) as inbox:
        try_later(mailer, database)
        try_later(mailer, database)
    assert (len(inbox), logins) == (1, [(b"me", b"p@ss")])


@pytest.mark.parametrize(("written", "lacking"), [("£5", "LOGIN"), ("%C2%A35", "PLAIN")])
def test_a_password_need_not_be_ascii(config, database, port, tls, tmp_path, written, lacking):
    def mailer(password):
        url = f"smtp://me:{password}@127.0.0.1:{port}"
        trusting = replace(config, smtp_url=url, smtp_ca_file=tmp_path / "authority.pem")
        (made := Mailer(trusting, database)).check()
        return made

    options = {"authenticator": admitting("£5", []), "auth_exclude_mechanism": [lacking]}
    with smtp_server(port, tls_context=tls, auth_required=True, **options) as inbox:
        assert "refused the login (535" in mailer("€6").trouble
        assert (mailer(written).trouble, inbox) == ("", [])
        mailer(written).send_due()
    assert len(inbox) == 1


@pytest.mark.parametrize(("scheme", "option"), [("smtp", "tls_context"), ("smtps", "ssl_context")])
def test_a_relay_may_have_its_own_authority(config, database, port, tls, tmp_path, scheme, option):
    config = replace(config, smtp_url=f"{scheme}://127.0.0.1:{port}")
    with smtp_server(port, **{option: tls}) as inbox:
        (doubting := Mailer(config, database)).tick()
        assert ("EXAMPLAN_SMTP_CA_FILE" in doubting.trouble, inbox) == (True, [])
        trusting = replace(config, smtp_ca_file=tmp_path / "authority.pem")
        try_later(Mailer(trusting, database), database)
    assert len(inbox) == 1


class Slow(Inbox):
    async def handle_DATA(self, *details):  # noqa: N802
        reply = await super().handle_DATA(*details)
        await asyncio.sleep(11)
        return reply


class RudeAtQuit(Inbox):
    async def handle_QUIT(self, *_):  # noqa: N802
        return "421 Go away"


class HangsUp(Inbox):
    async def handle_DATA(self, server, *details):  # noqa: N802
        await super().handle_DATA(server, *details)
        server.transport.abort()
        return "250 Too late"


class FullAtFirst(Inbox):
    has_refused = False

    async def handle_DATA(self, *details):  # noqa: N802
        if self.has_refused:
            return await super().handle_DATA(*details)
        self.has_refused = True
        return "452 No room"


@pytest.mark.slow
def test_a_slow_relay_is_waited_for_and_a_second_scheduler_sends_nothing(mailer, database, port):
    with smtp_server(port, Slow) as inbox:
        (first := Thread(target=mailer.tick)).start()
        wait_for(lambda: inbox)
        try_later(mailer, database)
        first.join()
        try_later(mailer, database)
    assert (len(inbox), mailer.trouble) == (1, "")


@pytest.mark.parametrize(("kind", "is_well"), [(RudeAtQuit, True), (HangsUp, False)])
def test_a_relay_that_has_the_message_never_gets_it_again(mailer, database, port, kind, is_well):
    with smtp_server(port, kind) as inbox:
        mailer.tick()
        try_later(mailer, database)
    assert (len(inbox), mailer.trouble == "") == (1, is_well)


def test_a_refusal_counts_against_the_mail_until_a_message_is_sent(mailer, database, port):
    with smtp_server(port, FullAtFirst) as inbox:
        mailer.tick()
        mailer.check()
        assert "452 No room" in mailer.trouble
        try_later(mailer, database)
    assert (len(inbox), mailer.trouble) == (1, "")


def test_a_message_that_cannot_be_written_is_only_a_failed_attempt(
    mailer, database, port, monkeypatch
):
    with smtp_server(port) as inbox:
        with monkeypatch.context() as patch:
            patch.setattr(mail, "compose", lambda *_: 1 / 0)
            mailer.tick()
        assert "ZeroDivisionError" in mailer.trouble
        try_later(mailer, database)
    assert len(inbox) == 1


def test_no_error_ends_the_mail_thread(mailer, port, monkeypatch):
    chores, stop = iter([lambda: 1 / 0, mailer.tick]), Event()
    monkeypatch.setattr(mailer, "tick", lambda: next(chores, stop.set)())
    monkeypatch.setattr(scheduler, "sleep", lambda _: None)
    with smtp_server(port) as inbox:
        scheduler._keep_mailing(mailer, stop.is_set)
    assert len(inbox) == 1
