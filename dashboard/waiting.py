"""Forecasts for the runs that a page or an answer shows."""

from collections.abc import Iterable

from dashboard.context import db, services
from store.forecast import Forecast, forecast_runs
from store.tables import Run, State


def forecasts(shown: Iterable[Run]) -> dict[int, Forecast]:
    queued = {run.id for run in shown if run.state == State.QUEUED}
    return forecast_runs(db(), services().config, queued)
