import pytest

from solver import InputError
from solver.read.cells.values import time_and_minutes, weekday_called

RANGES = {
    "9-11am": ("09:00", 120),
    "11-1pm": ("11:00", 120),
    "2-5 p.m.": ("14:00", 180),
    "7:00-9:00pm": ("19:00", 120),
    "02:00 - 05:00 PM": ("14:00", 180),
    "08:00-9pm": ("08:00", 780),
    "8am-9pm": ("08:00", 780),
    "9am-12": ("09:00", 180),
    "2pm-4:30": ("14:00", 150),
    "2pm-17:00": ("14:00", 180),
    "9 to 12 noon": ("09:00", 180),
    "9.30-12.30": ("09:30", 180),
    "09h00 - 11h00": ("09:00", 120),
    "9h-11h": ("09:00", 120),
    "0900-1200": ("09:00", 180),
    "2:00 PM – 5:00 PM": ("14:00", 180),
}


@pytest.mark.parametrize("text", RANGES)
def test_a_range_of_times(text):
    start, minutes = time_and_minutes(text)
    assert (f"{start:%H:%M}", minutes) == RANGES[text]


@pytest.mark.parametrize(
    "text", ["9-11", "2:00-5:00", "200-500", "2h-3h", "2026-2027", "9pm-1", "11-9am", "0900-2500"]
)
def test_an_unclear_range_is_refused(text):
    with pytest.raises(InputError):
        time_and_minutes(text)


def test_weekdays_in_other_languages():
    week = ("PAZARTESİ", "Salı", "miercoles", "quinta-feira", "Jum'at", "Суббота", "Pazar")  # noqa: RUF001
    assert list(map(weekday_called, week)) == list(range(7))
    assert list(map(weekday_called, ("Tues", "Mar", "Sex", ""))) == [1, None, None, None]
