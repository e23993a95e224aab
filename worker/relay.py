"""Talking to the mail server."""

import os
import smtplib
import ssl
from base64 import b64encode
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from email.message import EmailMessage
from urllib.parse import unquote_to_bytes, urlsplit

from store.config import Config
from store.timing import SMTP_ACCEPT_SECONDS, SMTP_BRIEF_SECONDS, SMTP_REPLY_SECONDS

LOGGED_IN, GO_ON, SEND_THE_TEXT = 235, 334, 354
LONGEST_REASON = 300


class UnconfirmedError(Exception):
    """The server was given the whole message, and did not say whether it took it."""


class _Connection(smtplib.SMTP):
    before_text: Callable[[], None] | None = None
    has_sent_text = False

    def getreply(self) -> tuple[int, bytes]:
        code, words = super().getreply()
        if code == SEND_THE_TEXT and self.before_text:
            self.before_text()
            self.has_sent_text = True
            self.wait_at_most(SMTP_ACCEPT_SECONDS)
        return code, words

    def wait_at_most(self, seconds: float) -> None:
        if self.sock:
            self.sock.settimeout(seconds)


class _TlsConnection(_Connection, smtplib.SMTP_SSL):
    pass


def check(config: Config) -> None:
    """Connect and log in, but send nothing."""
    with _connect(config, SMTP_BRIEF_SECONDS):
        pass


def send(config: Config, message: EmailMessage, before_text: Callable[[], None]) -> None:
    """`before_text` is called at the last moment at which an error withholds the message."""
    with _connect(config, SMTP_REPLY_SECONDS) as server:
        server.before_text = before_text
        try:
            server.send_message(message)
        except smtplib.SMTPServerDisconnected as error:
            if server.has_sent_text:
                raise UnconfirmedError from error
            raise


def explain(error: Exception) -> str:
    """What went wrong, and the cure."""
    match error:
        case UnconfirmedError():
            return "The mail server did not confirm a message, which may be lost. Read its log."
        case ssl.SSLCertVerificationError():
            what = "The mail server's certificate is not trusted"
            cure = "Check the host's name, or name its authority in EXAMPLAN_SMTP_CA_FILE."
        case smtplib.SMTPAuthenticationError():
            what = "The mail server refused the login"
            cure = "Check the name and password in EXAMPLAN_SMTP_URL."
        case smtplib.SMTPSenderRefused() | smtplib.SMTPDataError():
            what, cure = "The mail server refused a message", "Check EXAMPLAN_MAIL_FROM."
        case smtplib.SMTPRecipientsRefused():
            what = "The mail server refused a recipient"
            cure = "Check the address, and that the server relays mail for this host."
        case OSError():
            what, cure = "The mail server cannot be used", "Check EXAMPLAN_SMTP_URL."
        case _:
            what, cure = "Sending stopped on an error", "The scheduler's log says more."
    reason = "".join(filter(str.isprintable, _reason(error)))[:LONGEST_REASON].rstrip(".")
    return f"{what} ({reason}). {cure}"


def _reason(error: Exception) -> str:
    match error:
        case ssl.SSLCertVerificationError():
            return error.verify_message
        case smtplib.SMTPResponseException():
            return _reply(error.smtp_code, error.smtp_error)
        case smtplib.SMTPRecipientsRefused():
            return "; ".join(f"{to}: {_reply(*reply)}" for to, reply in error.recipients.items())
        case OSError():
            return error.strerror or str(error)
    return type(error).__name__


def _reply(code: int, words: bytes | str) -> str:
    text = words.decode(errors="replace") if isinstance(words, bytes) else words
    return " ".join([str(code), *text.split()])


@contextmanager
def _connect(config: Config, seconds: float) -> Iterator[_Connection]:
    parts, tls = urlsplit(config.smtp_url or ""), ssl.create_default_context()
    if config.smtp_ca_file:
        tls.load_verify_locations(config.smtp_ca_file)
    host = parts.hostname or ""
    if parts.scheme == "smtps":
        server: _Connection = _TlsConnection(host, parts.port or 465, timeout=seconds, context=tls)
    else:
        server = _Connection(host, parts.port or 25, timeout=seconds)
    with closing(server):
        server.ehlo_or_helo_if_needed()
        # A password never goes in the clear: without STARTTLS, this fails.
        if parts.scheme == "smtp" and (parts.username or server.has_extn("starttls")):
            server.starttls(context=tls)
        if parts.username:
            _log_in(server, _as_bytes(parts.username), _as_bytes(parts.password or ""))
        yield server
        with suppress(OSError):  # the work is done, however the server takes its leave
            server.wait_at_most(SMTP_BRIEF_SECONDS)
            server.quit()


def _as_bytes(quoted: str) -> bytes:
    return unquote_to_bytes(os.fsencode(quoted))


def _log_in(server: smtplib.SMTP, name: bytes, password: bytes) -> None:
    """smtplib can send only ASCII, though RFC 4616 allows UTF-8."""
    if (name + password).isascii():
        server.login(name.decode(), password.decode())
        return
    server.ehlo_or_helo_if_needed()
    offered = server.esmtp_features.get("auth", "").upper().split()
    answers = {"PLAIN": [b"\0" + name + b"\0" + password], "LOGIN": [name, password]}
    if (method := next((each for each in answers if each in offered), None)) is None:
        raise smtplib.SMTPNotSupportedError("It offers neither AUTH PLAIN nor AUTH LOGIN")
    code, words = server.docmd("AUTH", method)
    for answer in answers[method]:
        if code == GO_ON:
            code, words = server.docmd(b64encode(answer).decode())
    if code != LOGGED_IN:
        raise smtplib.SMTPAuthenticationError(code, words)
