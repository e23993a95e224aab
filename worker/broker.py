"""The Celery app and its messages. Redis carries them and may lose them at any moment."""

import logging
import os
from collections.abc import Iterable
from threading import Lock
from time import monotonic

from celery import Celery
from kombu import Connection, Queue
from kombu.exceptions import OperationalError
from redis import RedisError

from store.config import Config
from store.timing import BROKER_ANSWER_SECONDS, BROKER_WAIT_SECONDS
from worker.redis_url import broker_url

log = logging.getLogger("examplan.broker")

SLICE_TASK, PROBE_TASK = "examplan.slice", "examplan.probe"
BROKER_ERRORS = (OperationalError, RedisError, OSError)
# A pool process that is spawned, as on macOS, has to import everything anew.
PROCESS_START_SECONDS = 60


def make_celery(config: Config) -> Celery:
    _forget_foreign_settings()
    app = Celery("examplan", broker=broker_url(config))
    app.conf.update(
        accept_content=["json"],
        # Leases recover lost runs. Late acknowledgement can crash a worker on a broker restart.
        task_acks_late=False,
        worker_disable_prefetch=True,
        # SQL holds results and cancellations, and the scheduler repeats failed publishing.
        task_ignore_result=True,
        worker_enable_remote_control=False,
        task_publish_retry=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_channel_error_retry=True,
        broker_connection_timeout=BROKER_WAIT_SECONDS,
        worker_lost_wait=1.0,
        worker_proc_alive_timeout=PROCESS_START_SECONDS,
        worker_hijack_root_logger=False,
        worker_redirect_stdouts=False,
    )
    return app


def _forget_foreign_settings() -> None:
    """They are meant for another program, and Celery would rank them above our own."""
    for name in list(os.environ):
        if name.startswith("CELERY_") or name == "DJANGO_SETTINGS_MODULE":
            del os.environ[name]


def queue_called(name: str) -> Queue:
    """Undeclared, so that an empty queue leaves nothing behind in Redis."""
    return Queue(name, no_declare=True)


class Broker:
    """Publishing and probing that give up quickly when Redis is away."""

    def __init__(self, app: Celery) -> None:
        self._app = app
        self._asking = Lock()
        self._trouble: str | None = None  # None until Redis is first asked
        self._asked_at = float("-inf")

    def publish(self, queue: str, messages: Iterable[tuple[int, int]]) -> None:
        with self._connect() as connection:
            for message in messages:
                self._send(connection, queue, SLICE_TASK, message)

    def probe(self, queue: str) -> None:
        """Any message that is already waiting serves as well, so probes never pile up."""
        with self._connect() as connection:
            if not connection.default_channel.client.llen(queue):
                self._send(connection, queue, PROBE_TASK, ())

    def answers(self) -> bool:
        """One caller at a time asks Redis, and the others make do with its last answer."""
        if self._asking.acquire(blocking=self._trouble is None):
            try:
                if monotonic() - self._asked_at >= BROKER_ANSWER_SECONDS:
                    self._ask()
            finally:
                self._asking.release()
        return self._trouble == ""

    def _ask(self) -> None:
        trouble = ""
        try:
            with self._connect() as connection:
                connection.default_channel.client.ping()
        except BROKER_ERRORS as error:
            trouble = explain(error)
            if trouble != self._trouble:
                log.warning("Redis does not answer: %s", trouble)
        self._trouble, self._asked_at = trouble, monotonic()

    def _send(self, connection: Connection, queue: str, task: str, values: tuple[int, ...]) -> None:
        self._app.send_task(task, values, queue=queue_called(queue), connection=connection)

    def _connect(self) -> Connection:
        options = dict.fromkeys(("socket_timeout", "socket_connect_timeout"), BROKER_WAIT_SECONDS)
        return self._app.connection_for_write(transport_options=options | {"max_retries": 0})


def explain(error: Exception) -> str:
    reason = str(error) or type(error).__name__
    if "CERTIFICATE_VERIFY_FAILED" in reason:
        return f"{reason} Check the host's name, or name its authority in EXAMPLAN_REDIS_CA_FILE."
    return reason
