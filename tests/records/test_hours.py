"""London's clocks go forward at 01:00 on 28 March 2027, and back at 02:00 on 31 October."""

from datetime import datetime, time
from zoneinfo import ZoneInfo

import pytest

from solver import InputError
from store.config import Config
from store.errors import SetupError
from store.hours import Hours
from store.queue.schedule import Schedule

LONDON = Hours(ZoneInfo("Europe/London"))


def utc(text):
    return datetime.fromisoformat(f"2027-{text}Z").timestamp()


@pytest.mark.parametrize(
    ("day", "start", "hours"),
    [("03-20", "18:00", 13), ("03-27", "18:00", 12), ("10-30", "17:00", 14)],
)
def test_a_night_from_18_to_7_follows_the_clocks(day, start, hours):
    schedule = Schedule.parse(LONDON, utc(f"{day} 12:00"), start_at="6pm", finish_by="07:00")
    assert schedule.start_at == utc(f"{day} {start}")
    assert schedule.finish_by - schedule.start_at == hours * 3600


@pytest.mark.parametrize(
    ("text", "now", "moment"),
    [
        ("01:30", "03-27 20:00", "03-28 01:30"),  # skipped, so 02:30 on the clock
        ("01:30", "10-30 20:00", "10-31 00:30"),  # the first of two
        ("01:30", "10-31 00:45", "10-31 01:30"),  # the second
        ("09:00", "03-27 09:00", "03-28 08:00"),
        ("2027-07-01 09:00", "01-01 00:00", "07-01 08:00"),
        ("2027-07-01T09:00-04:00", "01-01 00:00", "07-01 13:00"),
    ],
)
def test_a_time_means_its_next_occurrence(text, now, moment):
    assert LONDON.read_moment(text, "It", utc(now)) == utc(moment)


@pytest.mark.parametrize(
    ("now", "night"),
    [
        ("03-28 05:59", "03-28 05:59"),
        ("03-28 06:00", "03-28 17:00"),
        ("10-31 06:59", "10-31 06:59"),
        ("10-31 07:00", "10-31 18:00"),
    ],
)
def test_the_night_window_follows_the_clocks(now, night):
    assert LONDON.next_night(utc(now)) == utc(night)


def test_a_night_need_not_span_midnight():
    hours = Hours(night=(time(1), time(5)))
    assert hours.next_night(utc("06-01 23:00")) == utc("06-02 01:00")
    assert hours.next_night(utc("06-02 04:00")) == utc("06-02 04:00")


@pytest.mark.parametrize(
    ("asked", "complaint"),
    [
        ({"start_at": "teatime"}, "as 18:00"),
        ({"start_at": "2027-02-30 10:00"}, "as 18:00"),
        ({"start_at": "2026-01-01 10:00"}, "in the past"),
        ({"start_at": "2027-06-02 10:00", "finish_by": "2027-06-02 09:00"}, "after the start"),
        ({"finish_by": "07:00", "night": True}, "both a deadline and only nights"),
        ({"priority": "urgent"}, "low, normal, high"),
    ],
)
def test_a_bad_schedule_names_the_cure(asked, complaint):
    with pytest.raises(InputError, match=complaint):
        Schedule.parse(LONDON, utc("06-01 12:00"), **asked)


@pytest.mark.parametrize(
    "name", ["TIMEZONE", "NIGHT", "LONG_RUN", "PUBLIC_URL", "SMTP_URL", "SLICE_SECONDS"]
)
def test_a_bad_setting_is_named(name):
    with pytest.raises(SetupError, match=rf"EXAMPLAN_{name} is not understood\. \w+"):
        Config.from_environment({f"EXAMPLAN_{name}": "nonsense"})
