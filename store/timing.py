"""The server's timing constants, in seconds."""

# The most work that a crash can lose, and the longest that a newcomer waits for a slot.
SLICE_SECONDS = 30.0
# The longest that the exact solver keeps a slot, after a search that ends with violations.
PROOF_TIME_SECONDS = 30.0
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
# Anyone may ask for /healthz, so Redis's answer serves for this long.
BROKER_ANSWER_SECONDS = 1.0
# The scheduler sends a probe when no worker has taken a message for this long,
PROBE_SECONDS = 5.0
# and after this long, messages count as not getting through.
PROOF_SECONDS = 20.0
SIGN_IN_LINK_SECONDS = 3 * 24 * 3600
# A person's use of the slots counts half after this long: enough for a newcomer's short run to
# go straight through, too little to hold last night against anyone.
USAGE_HALF_LIFE_SECONDS = 300.0
# How often the time before a deadline is shared out anew.
PLANNING_SECONDS = 1.0
MAIL_POLL_SECONDS = 1.0
MAIL_RETRY_SECONDS = 60.0
MAIL_CHECK_SECONDS = 300.0
# Frequent tries with a wrong password could lock the account.
MAIL_LOGIN_RETRY_SECONDS = 1800.0
# A message that failed counts against the mail for this long, unless a later one is sent.
MAIL_FAILURE_SECONDS = 24 * 3600.0
# RFC 5321, 4.5.3.2: for a reply to a command, and for the reply to a whole message.
SMTP_REPLY_SECONDS, SMTP_ACCEPT_SECONDS = 300.0, 600.0
# For a check and for QUIT, where giving up loses no message.
SMTP_BRIEF_SECONDS = 30.0
