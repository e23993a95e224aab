"""A worker's pulse: it says that it is alive, and follows the queue to any newer name."""

import logging
from collections.abc import Callable
from typing import Any

from celery import bootsteps
from sqlalchemy.exc import SQLAlchemyError
from sqlalchemy.orm import Session

from store.db.database import Database, first_line
from store.queue import delivery, queue_name, workers
from store.timing import HEARTBEAT_SECONDS
from worker.broker import queue_called

log = logging.getLogger("examplan.worker")


def try_to_write(database: Database, change: Callable[[Session], None]) -> None:
    try:
        with database.transaction() as session:
            change(session)
    except SQLAlchemyError as error:
        log.warning("The database cannot be used: %s", first_line(error))


def heartbeat_step(database: Database, name: str, slots: int, first_queue: str) -> type:
    """For Celery's consumer, which starts it again after each loss of Redis."""

    class Heartbeat(bootsteps.StartStopStep):  # type: ignore[misc]
        """Beats while the worker takes messages, on the same thread that forks."""

        requires = ("celery.worker.consumer.tasks:Tasks",)
        timer: Any = None
        queue = first_queue

        def start(self, consumer: Any) -> None:
            self.beat(consumer)
            self.timer = consumer.timer.call_repeatedly(HEARTBEAT_SECONDS, self.beat, (consumer,))
            log.info("Worker %s is ready with %d slots", name, slots)

        def beat(self, consumer: Any) -> None:
            before = self.queue
            try_to_write(database, self.write)
            if self.queue != before:
                _move(consumer, before, self.queue)

        def write(self, session: Session) -> None:
            workers.beat(session, name, slots)
            delivery.note_if_full(session, name)
            self.queue = queue_name.agree(session, name, self.queue)

        def stop(self, consumer: Any) -> None:
            if self.timer:
                self.timer.cancel()

        shutdown = stop

    return Heartbeat


def _move(consumer: Any, old: str, new: str) -> None:
    """Any message that is left behind is sent again."""
    consumer.app.amqp.queues.select_add(queue_called(new))
    consumer.add_task_queue(new)
    consumer.cancel_task_queue(old)
