"""Reading a timetable that was saved or made elsewhere."""
