"""Working on a finished timetable: what a move would do, what changed, and who must be told."""
