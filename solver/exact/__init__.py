"""What an exact solver makes of a timetable that breaks hard rules: a repair, or a proof."""
