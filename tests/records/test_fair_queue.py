"""Whose turn it is, played forward without a clock."""

from collections import Counter

from store.hours import Hours
from store.queue.fair_queue import FairQueue, QueuedRun, Terms
from store.queue.forecast import play_forward

ANN, BOB, CAT = 1, 2, 3
FIVE_PM = 17 * 3600.0


def line_of(*entries):
    return FairQueue(entries, dict.fromkeys((ANN, BOB, CAT), (0, 0)), Hours())


def batch(owner, ids, seconds=3600, **terms):
    return [QueuedRun(n, Terms(owner, ids[0], **terms), 0, seconds) for n in ids]


def play(queue, rounds, slots, now=FIVE_PM):
    """The runs that hold the slots in each half minute."""
    played = []
    for _ in range(rounds):
        turns = [entry for _ in range(slots) if (entry := queue.begin_turn(now))]
        now += 30
        for entry in turns:
            queue.end_turn(entry, now, 30)
        played.append([entry.id for entry in turns])
    return played


def test_slots_are_shared_between_people_not_between_runs():
    singles = [QueuedRun(n, Terms(ANN, -n), 0, 3600) for n in range(1, 41)]
    queue = line_of(*singles, *batch(BOB, [50], 36000), *batch(CAT, [60, 61], 36000))
    turns = Counter(run // 10 for runs in play(queue, 300, 2) for run in runs)
    assert abs(turns[5] - 200) <= 4
    assert abs(turns[6] - 200) <= 4


def test_a_colleagues_two_minute_run_goes_straight_through_even_on_one_slot():
    queue = line_of(*batch(ANN, range(1, 41)), *batch(BOB, [50], 120, start_at=FIVE_PM + 300))
    assert play(queue, 15, 1)[9:] == [[1], [50], [50], [50], [50], [1]]


def test_a_batch_finishes_run_by_run_and_lets_its_owners_other_run_in():
    queue = line_of(*batch(ANN, [1, 2], 60), *batch(ANN, [3], 30))
    assert play(queue, 6, 1) == [[1], [3], [1], [2], [2], []]


def test_priority_orders_ones_own_runs_and_takes_nothing_from_others():
    low, high = batch(ANN, [1], 30, priority=-1), batch(ANN, [2], 60, priority=1)
    assert play(line_of(*low, *high, *batch(BOB, [3], 60)), 5, 1) == [[2], [3], [2], [3], [1]]


def test_runs_with_a_deadline_keep_in_step_and_are_never_outranked():
    queue = line_of(*batch(ANN, [1, 2], finish_by=1e9), *batch(ANN, [3], priority=1))
    assert play(queue, 6, 1) == [[1], [3], [2], [3], [1], [3]]


def test_a_night_run_waits_for_the_evening_and_stops_in_the_morning():
    played = play(line_of(*batch(ANN, [1], 10**6, at_night=True)), 24 * 120, 1)
    assert played == [[]] * 120 + [[1]] * 13 * 120 + [[]] * 10 * 120


def test_the_forecast_gives_each_waiting_run_its_place_and_start():
    tonight = batch(BOB, [9], 60, at_night=True)
    queue = line_of(*batch(ANN, range(1, 6), 600), *tonight)
    ahead = play_forward(queue, FIVE_PM, 2, 30, [1, 2, 3, 4, 5, 9])
    minutes = {
        run: (found.place, round((found.start - FIVE_PM) / 60)) for run, found in ahead.items()
    }
    assert minutes == {1: (1, 0), 2: (2, 0), 3: (3, 10), 4: (4, 10), 5: (5, 20), 9: (6, 60)}
