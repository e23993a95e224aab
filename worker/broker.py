"""The Celery app and its messages. Redis carries them and may lose them at any moment."""

from collections.abc import Iterable

from celery import Celery
from kombu import Connection
from kombu.exceptions import OperationalError
from redis import RedisError

from store.config import Config
from store.errors import SetupError
from store.timing import BROKER_WAIT_SECONDS

SLICE_TASK = "examplan.slice"
QUEUE = "examplan"
SCHEMES = ("redis://", "rediss://", "redis+socket://")
BROKER_ERRORS = (OperationalError, RedisError, OSError)


def make_celery(config: Config) -> Celery:
    if not (config.redis_url or "").startswith(SCHEMES):
        raise SetupError(
            "Set EXAMPLAN_REDIS_URL to the broker, such as redis://localhost:6379/0, "
            "or use `examplan up`, which brings its own."
        )
    app = Celery("examplan", broker=config.redis_url)
    app.conf.update(
        task_default_queue=QUEUE,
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
        worker_hijack_root_logger=False,
        worker_redirect_stdouts=False,
    )
    return app


class Broker:
    """Publishing and probing that give up quickly when Redis is away."""

    def __init__(self, app: Celery) -> None:
        self._app = app

    def publish(self, messages: Iterable[tuple[int, int]]) -> None:
        with self._connect() as connection:
            for run_id, token in messages:
                self._app.send_task(SLICE_TASK, (run_id, token), connection=connection)

    def answers(self) -> bool:
        try:
            with self._connect() as connection:
                return bool(connection.default_channel.client.ping())
        except BROKER_ERRORS:
            return False

    def _connect(self) -> Connection:
        options = dict.fromkeys(("socket_timeout", "socket_connect_timeout"), BROKER_WAIT_SECONDS)
        return self._app.connection_for_write(transport_options=options | {"max_retries": 0})
