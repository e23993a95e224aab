"""The errors that the store raises on purpose. Their messages are for users."""


class NotFoundError(LookupError):
    """There is no such record, or this user may not see it."""


class ForbiddenError(Exception):
    """This user may see the record but not change it."""


class ThrottledError(Exception):
    """There have been too many attempts to sign in."""


class ConflictError(Exception):
    """The record is not in a state that allows this."""


class SetupError(Exception):
    """The server cannot start as it is set up."""
