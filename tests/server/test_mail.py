"""Against a local SMTP server."""

import email
import email.policy
import ssl
from contextlib import contextmanager
from dataclasses import replace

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
from tests.support.servers import examplan
from worker.mail import send_due_mail

SENDER = "examplan@example.org"


class Inbox(list):
    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"


@contextmanager
def smtp_server(port, **options):
    controller = Controller(inbox := Inbox(), hostname="127.0.0.1", port=port, **options)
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


def test_mail_waits_for_a_safe_server_and_is_sent_once(config, database, tmp_path, monkeypatch):
    port, logins, authority = free_port(), [], trustme.CA()
    config = replace(config, smtp_url=f"smtp://me:p%40ss@127.0.0.1:{port}")
    authority.cert_pem.write_to_path(tmp_path / "authority.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))
    tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(tls)

    def admit(*details):
        logins.append(tuple(details[-1]))
        return AuthResult(success=True)

    def try_later():
        with database.transaction() as session:
            session.execute(update(Batch).values(mail_after=Batch.mail_after - 3600))
        send_due_mail(config, database)

    try_later()  # nothing listens
    with smtp_server(port, authenticator=admit, auth_require_tls=False) as in_the_clear:
        try_later()
    assert in_the_clear == logins == []
    with smtp_server(port, authenticator=admit, tls_context=tls) as inbox:
        try_later()
        try_later()
    assert (len(inbox), logins) == (1, [(b"me", b"p@ss")])
