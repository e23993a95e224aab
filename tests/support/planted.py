"""A generated season with one costly rule, one free rule and one needless room."""

from random import Random

COSTLY = "P0-0 and P0-1 must sit on the same day"
FREE = "P5-0 must not sit on Mon 10 May 09:00"
NEEDLESS = "Annex"
# The students of the first programme, who all have two exams in a day under the costly rule.
HARMED = 90
DAYS = (10, 11, 12, 13, 14, 17)


def planted_tables(seed=1):
    """Six programmes of three exams and an elective. The first needs both larger rooms."""
    random, rows = Random(seed), ["student,exam"]
    for programme, size in enumerate((HARMED, 25, 25, 25, 25, 25)):
        for student in range(size):
            exams = [*(f"P{programme}-{n}" for n in range(3)), f"E{random.randrange(8)}"]
            rows += (f"s{programme}-{student},{exam}" for exam in exams)
    periods = (f"2027-05-{day},{start},120\n" for day in DAYS for start in ("09:00", "14:00"))
    return {
        "enrolments": "\n".join(rows),
        "periods": "date,start,duration\n" + "".join(periods),
        "rooms": f"room,seats\nHall,60\nLab,45\n{NEEDLESS},10\n",
        "rules": "rule,exams,value\nnot,P5-0,1\nsame day,P0-0;P0-1,\n",
    }


def write_planted(folder):
    for name, text in planted_tables().items():
        (folder / f"{name}.csv").write_text(text)
    return sorted(folder.glob("*.csv"))
