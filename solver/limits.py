"""Sizes far above real use, beyond which input is refused before it exhausts the machine."""

MOST_BYTES = 200_000_000
MOST_WORKBOOK_BYTES = 800_000_000  # unpacked
MOST_CELLS = 30_000_000
MOST_FILES = 100
MOST_EXAMS = 50_000
MOST_STUDENTS = 2_000_000
MOST_PERIODS = 500
MOST_ROOMS = 2_000
MOST_EXAMS_PER_STUDENT = 200
MOST_RULES = 50_000
MOST_BOOKINGS = 100_000
# In one rule, or of one member of staff: each pair is judged.
MOST_LINKED_EXAMS = 300
MOST_SEATS = 10_000_000
# Keeps weighted totals inside the kernels' 64-bit integers.
MOST_WEIGHT = 1_000_000
MOST_JOBS = 64
MOST_SECONDS = 30 * 24 * 3600
# The largest whole number that JSON clients and both databases hold exactly.
MOST_COUNT = 2**53 - 1
