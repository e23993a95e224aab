"""One problem in every layout, with shuffled and extra columns, is never misread."""

import pytest

from tests.support.examples import share_of
from tests.support.layouts import HEADERS, LAYOUTS, Office, outcome_of


@pytest.mark.parametrize("headers", HEADERS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_reading_is_right_or_a_question_with_a_right_answer(layout, headers):
    for seed in range(share_of(12)):
        written = Office(f"{layout} {headers} {seed}", headers).write(layout)
        assert outcome_of(written) in ("right", "asked"), seed
