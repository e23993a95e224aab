"""The server's timing constants, in seconds."""

# The most work that a crash can lose, and the longest that a newcomer waits for a slot.
SLICE_SECONDS = 30.0
# How often a slice writes progress, renews its lease and looks for pause and cancel.
REPORT_SECONDS = 1.0
# Long enough to ride out a busy database; a dead worker's run waits this long.
LEASE_SECONDS = 15.0
# A message goes out only when a slot is free, so one unclaimed for this long is lost.
REPUBLISH_SECONDS = 4.0
# A new run waits at most this long for the scheduler to notice it.
SCHEDULER_SECONDS = 0.25
HEARTBEAT_SECONDS = 2.0
# Several missed heartbeats, so that a busy host is not taken for a dead one.
WORKER_SILENCE_SECONDS = 12.0
# Writers hold SQLite for milliseconds, except while they store a very large problem.
DATABASE_WAIT_SECONDS = 10
BROKER_WAIT_SECONDS = 2.0
SIGN_IN_LINK_SECONDS = 3 * 24 * 3600
# A person's use of the slots counts half after this long: enough for a newcomer's short run to
# go straight through, too little to hold last night against anyone.
USAGE_HALF_LIFE_SECONDS = 300.0
# How often the time before a deadline is shared out anew.
PLANNING_SECONDS = 1.0
MAIL_POLL_SECONDS = 1.0
MAIL_RETRY_SECONDS = 60.0
