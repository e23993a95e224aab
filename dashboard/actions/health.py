"""The server's health, as the dashboard sees it."""

from sqlalchemy.exc import SQLAlchemyError

from dashboard.web.context import db, services
from store.queue.health import Health, read_health, without_database


def current_health() -> Health:
    has_broker, wants_mail = services().broker.answers(), bool(services().config.smtp_url)
    try:
        return read_health(db(), has_broker=has_broker, wants_mail=wants_mail)
    except SQLAlchemyError:
        return without_database(has_broker=has_broker, wants_mail=wants_mail)
