"""Spellings of the headers that several tables share."""

# Not "students" or "exams": such a column holds a count or a list.
STUDENT = (
    *("student id", "student no", "student number", "student code", "candidate"),
    *("candidate number", "matric no", "roll no", "admn no"),
)
EXAM = (
    *("exam id", "exam code", "examination", "course", "course id", "course code"),
    *("module", "module id", "module code", "paper", "paper code", "subject code", "sub code"),
)
DURATION = ("minutes", "length", "duration (minutes)", "duration (mins)", "duration (min)")
SEATS = ("capacity", "exam seats")
