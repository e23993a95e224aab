"""Accounts, and the ways to sign in to them."""

from sqlalchemy import Index, false
from sqlalchemy.orm import Mapped, mapped_column

from store.db.clock import Now
from store.db.tables.base import LASTING_IDS, Base, belongs_to


class User(Base):
    __tablename__ = "users"
    __table_args__ = (Index(None, "issuer", "subject", unique=True), LASTING_IDS)

    id: Mapped[int] = mapped_column(primary_key=True)
    name: Mapped[str] = mapped_column(unique=True)
    is_admin: Mapped[bool] = mapped_column(default=False)
    password_hash: Mapped[str | None]
    # Part of every session cookie; a new one signs the user out everywhere.
    session_stamp: Mapped[str]
    email: Mapped[str | None]
    is_disabled: Mapped[bool] = mapped_column(server_default=false())
    # Seconds of slots used, as they stood at `usage_at`. They fade with time.
    usage: Mapped[float] = mapped_column(server_default="0")
    usage_at: Mapped[float] = mapped_column(server_default="0")
    created_at: Mapped[float] = mapped_column(default=Now())
    # Who this is at the university's sign-in. Such an account has no password and gets no link.
    issuer: Mapped[str | None]
    subject: Mapped[str | None]

    @property
    def is_local(self) -> bool:
        return self.issuer is None


class ApiToken(Base):
    __tablename__ = "api_tokens"
    __table_args__ = LASTING_IDS

    id: Mapped[int] = mapped_column(primary_key=True)
    user_id: Mapped[int] = belongs_to("users")
    label: Mapped[str]
    digest: Mapped[str] = mapped_column(unique=True)
    created_at: Mapped[float] = mapped_column(default=Now())


class SignInLink(Base):
    __tablename__ = "sign_in_links"

    digest: Mapped[str] = mapped_column(primary_key=True)
    user_id: Mapped[int] = belongs_to("users")
    expires_at: Mapped[float]


class SignInAttempt(Base):
    """One that failed, or is being checked."""

    __tablename__ = "sign_in_attempts"
    __table_args__ = LASTING_IDS

    id: Mapped[int] = mapped_column(primary_key=True)
    name_digest: Mapped[str]
    address: Mapped[str]
    made_at: Mapped[float] = mapped_column(default=Now())
