"""Problems that cannot be solved, though no obstacle says so."""

from itertools import combinations

TWO_DAYS = """date,start,duration
2027-05-10,09:00,120
2027-05-10,14:00,120
2027-05-11,09:00,120
2027-05-11,14:00,120
"""
# A, B and C each need a day of their own. D and rule 1 have no part in that.
THREE_IN_TWO_DAYS = {
    "enrolments_csv": "student,exam\nS1,A\nS1,B\nS2,B\nS2,C\nS3,A\nS3,C\nS4,C\nS4,D\nS5,A\nS5,B\n",
    "periods_csv": TWO_DAYS,
    "rules_csv": "rule,exams,value\nnot,D,1\nat most,,1 per day\n",
}


def mycielski(periods):
    """Students' pairs of exams that need one period more, with no three that all share students.

    From 6 periods up, no solver proves that in seconds.
    """
    pairs, exams = list(combinations(range(2), 2)), 2
    for _ in range(periods - 1):
        pairs += [(a, exams + b) for two in pairs for a, b in (two, two[::-1])]
        pairs += [(exams + exam, 2 * exams) for exam in range(exams)]
        exams = 2 * exams + 1
    return pairs


def enrolments_of(lists):
    rows = (f"S{n},E{exam}\n" for n, exams in enumerate(lists) for exam in exams)
    return "student,exam\n" + "".join(rows)
