"""The schema. Every change to it needs a migration."""

from store.db.tables.base import Base
from store.db.tables.people import ApiToken, SignInAttempt, SignInLink, User
from store.db.tables.runs import (
    OPEN_STATES,
    STATE_PRECEDENCE,
    Batch,
    Checkpoint,
    Run,
    State,
    Worker,
)
from store.db.tables.seasons import (
    HistoryEntry,
    Instance,
    Member,
    RequestState,
    Role,
    RuleRequest,
    Season,
    StoredData,
    StoredProblem,
)
from store.db.tables.timetables import PreparedPart, Publication, StudentLink, Version
from store.db.tables.what_ifs import WhatIf, WhatIfQuestion

__all__ = [
    "OPEN_STATES",
    "STATE_PRECEDENCE",
    "ApiToken",
    "Base",
    "Batch",
    "Checkpoint",
    "HistoryEntry",
    "Instance",
    "Member",
    "PreparedPart",
    "Publication",
    "RequestState",
    "Role",
    "RuleRequest",
    "Run",
    "Season",
    "SignInAttempt",
    "SignInLink",
    "State",
    "StoredData",
    "StoredProblem",
    "StudentLink",
    "User",
    "Version",
    "WhatIf",
    "WhatIfQuestion",
    "Worker",
]
