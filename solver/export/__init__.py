"""Writing timetables and problems as files, with one writer in each module."""
