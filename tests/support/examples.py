"""How many examples a property test tries: all of them in CI, and otherwise a third."""

import os

from hypothesis import settings


def share_of(count):
    return count if os.environ.get("EXAMPLAN_THOROUGH") else count // 3


def examples(count):
    return settings(max_examples=share_of(count))
