"""The times at which others have the rooms."""

from dataclasses import dataclass
from datetime import datetime

from solver.model.calendar import Period


@dataclass(frozen=True, order=True)
class Booking:
    """It lies within one day, and goes by the room's name, as the problem may lack that room."""

    room: str
    start: datetime  # local time
    end: datetime

    def overlaps(self, period: Period) -> bool:
        start, end = period.start, period.end
        return bool(start and end and start < self.end and self.start < end)
