"""The versioned forms in which problems and timetables are stored."""
