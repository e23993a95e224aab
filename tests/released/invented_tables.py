"""The input tables from which a release's files are made."""

from random import Random

EXAMS = [f"{subject}{n}" for subject in ("ART", "BIO", "CHE", "LAW") for n in range(1, 6)]
DAYS = ("2027-05-12", "2027-05-13", "2027-05-14", "2027-05-17", "2027-05-18")
TIMES = ("09:00,180", "13:00,120", "16:00,120")

# S90 and GEO1 have no enrolments until late.csv.
WRITTEN_OUT = {
    "problem/students.csv": """student,group,extra time
S1,quiet,25%
S2,quiet,
S3,,30 min
S4,athletes,
S90,quiet,50%
""",
    "problem/together.csv": "cross listed\nART5;LAW5\nBIO5;GEO1\n",
    "problem/rules.csv": """rule,exams,students,value,weight,note
only,ART1,,am,,Needs daylight
not,,athletes,Fri pm,40,Away match
early,>6,,,2,Time to mark
spans,CHE5,,2,,Practical
together,BIO1;CHE1,,,15,
apart,ART2;BIO2,,,,
order,LAW1;LAW2,,,,
next,CHE2;CHE3,,,30,
at most,,,2 in 24h,25,
at most,,quiet,2 per day,,
""",
    "problem/room-rules.csv": """rule,exams,value,weight
room,CHE5,lab,
alone,LAW3,,20
""",
    "problem/rooms.csv": """room,seats,type,building,penalty,unavailable,group
Hall,7,hall,North,0,Thu pm,
Annexe,4,,North,5,,
Lab,8,lab,South,10,,
Study,3,,South,0,,quiet
""",
    "problem/settings.csv": """setting,value
time zone,Europe/Lisbon
weights,wishes=2 staff=70 splits=300 buildings=60 mixed_durations=10
""",
    "late.csv": "student,exam\nS90,GEO1\nS90,ART1\nS5,GEO1\nS5,ART1\nS5,ART2\n",
    "dropped.csv": "student,exam,status\nS6,ART1,dropped\nS91,BIO3,enrolled\n",
}


def write_tables(folder):
    random = Random(1)
    enrolments = [f"S{n},{exam}" for n in range(1, 31) for exam in random.sample(EXAMS, 4)]
    exams = [
        f"{exam},Étude {n},{(120, 90, 60)[n % 3]},{exam[:3].title()},Tutor {n % 14}"
        for n, exam in enumerate(EXAMS)
    ]
    periods = [
        f"{day},{time},{20 if day == DAYS[0] else ''},{3 if time == TIMES[-1] else 0}"
        for day in DAYS
        for time in TIMES
    ]
    # Five periods suffice, as an exam's number modulo 5 shows, but a greedy start does not find it.
    tight = [
        f"S{n}," + ";".join(f"E{5 * random.randrange(20) + p}" for p in random.sample(range(5), 3))
        for n in range(230)
    ]
    made = {
        "problem/enrolments.csv": ["student,exam", *enrolments],
        "problem/exams.csv": ["exam,title,duration,department,staff", *exams],
        "problem/periods.csv": ["date,start,duration,seats,penalty", *periods],
        "tight.csv": ["student,courses", *tight],
    }
    (folder / "problem").mkdir(parents=True)
    for name, text in (WRITTEN_OUT | {n: "\n".join([*r, ""]) for n, r in made.items()}).items():
        (folder / name).write_text(text, encoding="utf-8")
