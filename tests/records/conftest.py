import pytest

from solver import Settings
from store import accounts, instances, runs
from tests.support.problems import problem_of

PROBLEM = problem_of([0, 1], [1, 2], periods=4)


@pytest.fixture
def user(session):
    return accounts.add_user(session, "ann")


@pytest.fixture
def instance(session, user):
    return instances.add_instance(session, user, PROBLEM)


@pytest.fixture
def run(session, user, instance):
    return runs.add_run(session, user, instance, Settings(seed=2**40))
