"""`/metrics`, for Prometheus."""

from collections.abc import Iterator

from flask import Blueprint, Response
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from dashboard.actions.health import current_health
from dashboard.web.context import db
from store.queue.overview import read_overview

blueprint = Blueprint("metrics", __name__)


class ServerCollector(Collector):
    def collect(self) -> Iterator[GaugeMetricFamily]:
        checks, overview = current_health().checks, read_overview(db())
        alive = [worker for worker in overview.workers if worker.is_alive]
        for name, meaning, value in (
            ("workers", "Workers that are alive", len(alive)),
            ("slots", "Slots of those workers", overview.slots),
            ("slots_busy", "Slots that are searching", sum(worker.busy for worker in alive)),
            ("queued_seconds", "Search time asked for and not yet done", overview.seconds_queued),
            ("scheduler_up", "1 if a scheduler is alive", checks["scheduler"]),
            ("broker_up", "1 if Redis answers", checks["broker"]),
            ("delivery_up", "1 if messages reach a worker", checks["delivery"]),
        ):
            yield GaugeMetricFamily(f"examplan_{name}", meaning, value)
        if "mail" in checks:
            yield GaugeMetricFamily("examplan_mail_up", "1 if e-mail can be sent", checks["mail"])
        runs = GaugeMetricFamily("examplan_runs", "Stored runs", labels=["state"])
        for state, count in overview.runs.items():
            runs.add_metric([state.value], count)
        yield runs
        silence = GaugeMetricFamily(
            "examplan_worker_silence_seconds", "Time since the last heartbeat", labels=["worker"]
        )
        for worker in overview.workers:
            silence.add_metric([worker.name], worker.silence)
        yield silence


@blueprint.get("/metrics")
def metrics() -> Response:
    return Response(generate_latest(ServerCollector()), content_type=CONTENT_TYPE_PLAIN_0_0_4)
