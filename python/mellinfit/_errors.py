"""The exceptions and warnings that mellinfit raises."""


class Error(Exception):
    """The base of mellinfit's exceptions. The message names the place and the cure."""

    __module__ = "mellinfit"


class BadInputError(Error, ValueError):
    """A session, a file or an argument cannot be used as it is."""

    __module__ = "mellinfit"


class FailedError(Error, RuntimeError):
    """The request was sound, but the work failed, as a fit does that finds no minimum."""

    __module__ = "mellinfit"


class InternalError(Error, RuntimeError):
    """A fault in mellinfit itself. The objects that you have stay usable."""

    __module__ = "mellinfit"


class ResultWarning(UserWarning):
    """A reason to doubt a session or a result, though it can be used."""

    __module__ = "mellinfit"
