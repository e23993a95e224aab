"""Problems and timetables as plain frozen data."""
