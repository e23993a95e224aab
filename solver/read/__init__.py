"""Reading problems and timetables from the files that people have."""
