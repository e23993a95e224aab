import pytest

from solver import Progress, Settings, score
from store.people import accounts
from store.queue import slices
from store.records import instances, runs
from tests.support.problems import problem_of

PROBLEM = problem_of([0, 1], [1, 2], periods=4)


def news(timetable, share=0.5, current_cost=None):
    result = score(PROBLEM, timetable)
    progress = Progress(60 * share, 9, share, share == 1, current_cost)
    return slices.SliceUpdate(progress, timetable, result, result)


@pytest.fixture
def user(session):
    return accounts.add_user(session, "ann")


@pytest.fixture
def instance(session, user):
    return instances.add_instance(session, user, PROBLEM)


@pytest.fixture
def run(session, user, instance):
    return runs.add_run(session, user, instance, runs.Order(Settings(seed=2**40)))
