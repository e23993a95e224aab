"""The questions, the statistics and the planning, with searches that are made up."""

import json
from collections import Counter
from dataclasses import replace
from random import Random

import pytest

from solver import InputError, Timetable, read_problem
from solver.season.draft import CarriedDraft
from solver.season.from_problem import data_of
from solver.season.to_problem import build_problem
from solver.what_if.answers import Answers, Verdict
from solver.what_if.asking import make_study
from solver.what_if.findings import Findings
from solver.what_if.noise import compare, t_quantile
from solver.what_if.outcomes import Outcome, Start
from solver.what_if.planning import next_orders
from solver.what_if.study import BASELINE, SHORTEST, Kind, Question, RuleFacts, ScenarioFacts, Study
from solver.what_if.trials import Trial
from solver.what_if.wording import about
from tests.support.planted import planted_tables

LONGER = Question(Kind.LONGER)


@pytest.fixture
def season(write):
    def tables(**changes):
        options = changes.pop("options", {})
        files = {f"{name}_csv": text for name, text in (planted_tables() | changes).items() if text}
        return data_of(read_problem(*write(**files), **options))

    return tables


def study_of(data, **more):
    return make_study(data, build_problem(data), **more)


def without(kind, *subjects):
    return Question(kind, subjects)


def test_a_study_comes_back_whole(season):
    study = study_of(season())
    assert Study.from_json(json.loads(json.dumps(study.as_json()))) == study
    with pytest.raises(InputError, match="no topic"):
        study_of(season(), topics=["weather"])


def test_like_rules_are_grouped_and_limits_for_everyone_are_not(season):
    rules = "rule,exams,value,weight\n" + "".join(f"only,E{n},{n + 1},\n" for n in range(4))
    rules += "only,E4,1..9,\nonly,E5,1..9,\nonly,E6,1..9,5\n"
    study = study_of(season(rules=rules, options={"preset": "office"}), topics=["rules"])
    assert [len(each.subjects) for each in study.questions[1:]] == [4, 2, 1, 1, 1, 1, 1]


def test_a_day_is_taken_from_the_end_or_added_on_the_next_weekday(season):
    data = season()
    shorter = Trial(data, study_of(data).questions[1]).problem
    assert str(shorter.periods[-1].start) == "2027-05-14 14:00:00"
    longer = Trial(season(periods="date,start,duration\n2027-05-14,09:00,60\n", rules=""), LONGER)
    assert [str(each.start) for each in longer.problem.periods[1:]] == ["2027-05-17 09:00:00"]


@pytest.mark.parametrize(
    ("options", "counts"),
    [({"periods": 9}, [8, 10]), ({"periods": 9, "week": "3,3,3,3,3,0,0"}, [6, 12])],
)
def test_a_season_without_dates_changes_its_length_too(season, options, counts):
    data = season(periods="", rules="", options=options)
    lengths = study_of(data, topics=["length"]).questions[1:3]
    assert [len(Trial(data, each).problem.periods) for each in lengths] == counts


def test_what_a_hard_rule_a_pin_or_a_group_needs_cannot_be_taken_away(season):
    data = season(
        rules="rule,exams,value\nonly,E0,12\nroom,E1,Lab\n",
        rooms="room,seats,group\nHall,200,\nLab,45,\nQuiet,9,calm\n",
        students="student,group\ns1-1,calm\n",
    )
    draft = CarriedDraft(Timetable((11,) * 26), pins=(2,))
    assert Trial(data, without(Kind.SHORTER, "10"), draft).obstacles() == [
        "A rule says that E0 must sit on Mon 17 May 14:00.",
        "E2 is pinned to a period that would go.",
    ]
    assert "E1 must" in Trial(data, without(Kind.ROOMS, "Lab")).obstacles()[0]
    assert "calm" in Trial(data, without(Kind.ROOMS, "Quiet")).obstacles()[0]
    assert Trial(data, LONGER, draft).pinned_problem.rules[-1].periods == (11,)


def test_a_trade_off_raises_a_wish_or_adds_one(season):
    data = season(options={"preset": "office"})

    def problem(target):
        return Trial(data, without(Kind.TRADE_OFF, target)).problem

    for hardship, weight in (("back_to_back", 500), ("three_in_24_hours", 200)):
        assert [r.weight for r in problem(hardship).rules if r.hardship == hardship] == [weight]
    assert [problem(each).weights.open_rooms for each in ("open_rooms", "hard_day")] == [200, 0]


@pytest.mark.parametrize(
    ("risk", "freedom", "tabled"), [(0.05, 1, 12.706), (0.05, 4, 2.776), (0.001, 9, 4.781)]
)
def test_quantiles_are_those_of_the_tables(risk, freedom, tabled):
    assert t_quantile(risk, freedom) == pytest.approx(tabled, abs=0.001)


def test_the_margin_covers_the_truth():
    random, covered = Random(0), 0
    for _ in range(400):
        baseline, *others = ([random.gauss(200, 10) for _ in range(n)] for n in (6, 3, 3, 3))
        found = compare(baseline, [random.gauss(230, 12) for _ in range(3)], others, 20)
        covered += abs(found.change - 30) <= found.margin
    assert covered >= 0.94 * 400


RULES = {str(n): RuleFacts(f"rule {n}", "Kind", f"E{n}", None, 9, False, False) for n in range(12)}
ROOMS = dict.fromkeys("ABCD", 50)


def made_up(*questions, draft=None, rules=RULES):
    periods, days = tuple(f"P{n}" for n in range(9)), tuple(f"D{n // 3}" for n in range(9))
    asked = (BASELINE, *questions)
    return Study(asked, 5000, ("two_in_a_day",), periods, days, "D3", 4, rules, ROOMS, {}, draft)


def found(students, start=Start.AFRESH, cost=1000, periods=9, **more):
    students = round(students)
    figures = {"hard_day": students, "two_in_a_day": students, "cost": cost, "periods": periods}
    return Outcome(start, figures, **more)


def night(study, search, most=600):
    """`search` gives the outcome of an order."""
    outcomes = {question: [] for question in study.questions}
    for _ in range(most // 6):
        if not (orders := next_orders(Answers(study, outcomes), [], 6)):
            break
        for order in orders:
            outcomes.setdefault(order.question, []).append(search(order))
    return Findings(Answers(study, outcomes), is_open=False)


def test_noise_is_never_told_as_a_difference():
    study = made_up(*(without(Kind.RULES, key) for key in list(RULES)[:8]))
    for seed in range(12):
        gauss = Random(seed).gauss
        findings = night(study, lambda _, g=gauss: found(g(200, 12), cost=round(g(1000, 30))))
        assert {each.verdict for each in findings.rules} <= {Verdict.SAME, Verdict.DOUBT}
        assert not findings.charted


def test_the_night_goes_to_what_is_in_doubt_and_a_dear_group_is_split():
    group, noisy, gauss = without(Kind.RULES, *RULES), LONGER, Random(1).gauss

    def search(order):
        gain = 80 if "7" in order.question.subjects else 0
        return found(gauss(200 - gain, 100 if order.question == noisy else 4))

    findings = night(made_up(group, noisy), search)
    answers = findings.answers
    assert answers[noisy].searches > 3 * answers[group].searches
    assert "till in doubt" in findings.sentences(answers[noisy])[0]
    assert "pay most for the rule “rule 7”: without it, about 80" in " ".join(findings.summary)
    assert Counter(len(each.question.subjects) for each in findings.rules) == {12: 1, 3: 3, 1: 3}


@pytest.mark.parametrize(
    ("most", "words"),
    [(1, "Any one of these rooms is not needed: A, B or C."), (2, "can go together: A and B.")],
)
def test_rooms_are_named_together_only_if_they_were_tried_together(most, words):
    def search(order):
        rooms = order.question.subjects
        return Outcome() if len(rooms) > most else found(300 if "D" in rooms else 200)

    findings = night(made_up(*(without(Kind.ROOMS, room) for room in ROOMS)), search)
    assert words in " ".join(findings.summary)
    assert findings.answers[without(Kind.ROOMS, *"ABC")].verdict == Verdict.NOT_FOUND


@pytest.mark.parametrize(("most", "shown"), [(1, {2}), (2, {2, 3}), (5, {5, 6})])
def test_of_the_sets_of_rooms_only_the_largest_spare_one_and_the_next_are_shown(most, shown):
    def search(order):
        return Outcome() if len(order.question.subjects) > most else found(200)

    rooms = dict.fromkeys("ABCDEFGH", 50)
    study = replace(made_up(*(without(Kind.ROOMS, room) for room in rooms)), rooms=rooms)
    findings = night(study, search)
    tried = {len(each.question.subjects) for each in findings.answers.of_kind(Kind.ROOMS)}
    assert tried > {len(each.question.subjects) for each in findings.rooms} == {1, *shown}


def test_a_doubt_that_comes_from_few_searches_gives_no_small_bound():
    outcomes = {BASELINE: [found(200)] * 6, LONGER: [found(201)] * 2}
    findings = Findings(Answers(made_up(LONGER), outcomes), is_open=True)
    assert findings.sentences(findings.answers[LONGER]) == ["Still in doubt after 2 searches."]


def test_a_room_is_not_called_needless_while_the_score_hints_that_it_is_missed():
    room = without(Kind.ROOMS, "A")
    baseline = [found(200, cost=cost) for cost in (980, 1000, 1020) * 2]

    def verdict(rise):
        outcomes = [found(200, cost=cost + rise) for cost in (980, 1000, 1020)]
        return Answers(made_up(room), {BASELINE: baseline, room: outcomes})[room].verdict

    assert [verdict(rise) for rise in (10, 50, 200)] == ["same", "doubt", "worse"]


def test_a_rule_is_judged_without_its_own_penalty_and_its_own_students():
    rules = {"1": RULES["1"]._replace(weight=100, names_students=True)}

    def search(order):
        if order.question == BASELINE:
            return found(
                50, cost=1500, breaches={"1": 5}, others={"hard_day": 50, "two_in_a_day": 50}
            )
        return found(70, cost=1000, dropped=["1"], others={"hard_day": 50, "two_in_a_day": 50})

    assert night(made_up(without(Kind.RULES, "1"), rules=rules), search).rules[0].verdict == "same"


@pytest.mark.parametrize(
    ("afresh", "from_draft", "starts"),
    [
        (1000, 800, [Start.DRAFT, Start.AFRESH]),
        (1000, 899, [Start.AFRESH, Start.AFRESH]),  # searches only hand the draft back
        (None, 899, [Start.DRAFT, Start.DRAFT]),
    ],
)
def test_the_draft_is_the_start_where_that_helps_and_is_fair(afresh, from_draft, starts):
    def search(order):
        if order.start == Start.DRAFT:
            return found(100, order.start, from_draft)
        return found(200, cost=afresh) if afresh else Outcome()

    study = made_up(LONGER, without(Kind.ROOMS, "A"), draft={"cost": 900, "hard_day": 100})
    answers = night(study, search).everything
    assert [(each.start, each.verdict) for each in answers] == [(s, "same") for s in starts]


def test_the_shortest_season_is_found_and_then_priced():
    def search(order):
        if order.question == SHORTEST:
            return found(999, periods=4)
        if order.question == BASELINE:
            return found(200)
        return found(600, order.start) if order.start == Start.SHORTEST else Outcome()

    assert night(made_up(SHORTEST), search).summary[1] == (
        "The shortest possible season is 5 periods shorter, ending with P3, "
        "and then about 400 more students have a hard day."
    )


def test_a_season_without_a_timetable_is_told_what_would_give_it_one():
    def search(order):
        return found(9) if "7" in order.question.subjects else Outcome(proof=["No seats."])

    findings = night(made_up(without(Kind.RULES, *RULES), LONGER), search)
    assert "proved that no timetable exists. No seats." in findings.summary[0]
    assert "without the rule “rule 7”" in findings.summary[0]
    longer = findings.answers[LONGER]
    assert findings.label(longer) == "Still impossible"
    assert findings.sentences(longer) == [
        "Even with this change, it is proved that no timetable exists."
    ]


def test_rounding_stays_within_the_margin_and_the_number_of_students():
    def search(order):
        return found(5000 if order.question == BASELINE else 3766)

    findings = night(made_up(LONGER), search)
    assert "all of its 5,000 students" in findings.summary[0]
    assert findings.sentences(findings.answers[LONGER]) == [
        "About 1,234 fewer students have a hard day, give or take 1."
    ]
    assert [about(1234, margin) for margin in (10, 200)] == ["1,235", "1,200"]


def test_a_bound_on_a_difference_does_not_read_as_a_total():
    findings = night(made_up(LONGER), lambda _: found(200))
    assert findings.summary[1].endswith("students have a hard day (at most 2 either way).")


def test_a_proof_keeps_students_names_and_the_seasons_numbers_of_rules(season):
    data = season(rules="rule,exams,value\nnot,E2,3\nonly,E0,1\n")
    first = build_problem(data).rule_ids[0]
    trial = Trial(data, without(Kind.RULES, first), CarriedDraft(Timetable((0,) * 26), pins=(2,)))
    proof = ["Rule 1 (only 1: E0) must be kept.", "Rule 2 (only 1: E2) too.", "s1 takes E0."]
    outcome = trial.outcome(Start.AFRESH, Timetable((0,) * 26), proof)
    assert (
        night(made_up(), lambda _: outcome)
        .summary[0]
        .endswith("Rule 2 (only 1: E0) must be kept. A pin (only 1: E2) too. s1 takes E0.")
    )


def test_the_summary_prices_the_shortest_season_and_names_a_scenario_in_doubt():
    own, shorter = without(Kind.SCENARIO, "1"), without(Kind.SHORTER, "4")
    study = replace(made_up(own, SHORTEST), scenarios={"1": ScenarioFacts("No gym", 1, False)})
    hard = [{**found(n).figures, "two_in_a_day": 700} for n in (700, 3000, 1500)]
    outcomes = {BASELINE: [found(200)] * 6, own: [found(200)], SHORTEST: [found(9, periods=4)]}
    outcomes[shorter] = [Outcome(Start.AFRESH, figures) for figures in hard]
    summary = Findings(Answers(study, outcomes), is_open=False).summary
    assert summary[1] == "No gym: still in doubt."
    assert summary[2].endswith("and then about 500 more students have two exams in a day.")


@pytest.mark.parametrize(("in_draft", "is_explained"), [(100, True), (200, False)])
def test_a_figure_unlike_the_drafts_is_explained(in_draft, is_explained):
    study = made_up(draft={"cost": 900, "hard_day": in_draft})
    summary = night(study, lambda order: found(200, order.start)).summary
    assert ("own searches" in summary[0]) == is_explained
