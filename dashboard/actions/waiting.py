"""Forecasts for the runs that a page or an answer shows."""

from collections.abc import Iterable

from dashboard.web.context import db, services
from store.db.tables import Run, State
from store.queue.forecast import Forecast, forecast_runs


def forecasts(view: Iterable[Run]) -> dict[int, Forecast]:
    queued = {run.id for run in view if run.state == State.QUEUED}
    return forecast_runs(db(), services().config, queued)
