"""The errors that the solver raises on purpose."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from solver.questions import Question

MOST_FAULTS_SHOWN = 100


class InputError(ValueError):
    """Bad input. Each of `faults` names a place, what is wrong there and the cure.

    Where files could mean two things, the faults are its `questions`, written out.
    """

    findings: "Findings | None" = None  # that have these faults already

    def __init__(self, *faults: str, questions: Iterable[Question] = ()) -> None:
        self.questions = list(questions)
        # One more than the most, so that a list that is cut already stays as it is.
        self.faults = list(faults[: MOST_FAULTS_SHOWN + 1])
        if len(faults) > MOST_FAULTS_SHOWN + 1:
            self.faults.pop()
            self.faults.append(f"There are {len(faults) - MOST_FAULTS_SHOWN:,} more errors.")
        super().__init__("\n".join(self.faults))

    def as_json(self) -> dict[str, object]:
        questions = {"questions": [each.as_json() for each in self.questions]}
        return {"error": str(self), **(questions if self.questions else {})}


class StoredFormatError(ValueError):
    """A stored problem or checkpoint is damaged, too new, or made for another problem."""


class Findings:
    """Collects faults and warnings, so that the user gets all of them at once."""

    def __init__(self) -> None:
        self.faults: list[str] = []
        self.warnings: list[str] = []
        self.questions: list[Question] = []

    def ask(self, question: Question) -> None:
        """Until it is answered, it stops the reading as a fault does."""
        self.questions.append(question)
        self.faults.append(question.text)

    @contextmanager
    def at(self, place: str) -> Iterator[None]:
        """Record an `InputError` from the block under `place`, if any, and carry on."""
        try:
            yield
        except InputError as error:
            if error.findings is not self:
                self.faults.extend(
                    f"{place}: {fault}" if place else fault for fault in error.faults
                )

    def raise_faults(self) -> None:
        if self.faults:
            error = InputError(*self.faults)
            error.findings = self
            raise error


def quoted(text: object, longest: int = 60) -> str:
    """A user's text for a message: in quotes, printable and of bounded length."""
    shown = "".join(letter if letter.isprintable() else "?" for letter in str(text)[:longest])
    return f'"{shown}…"' if len(str(text)) > longest else f'"{shown}"'


def some_of(names: Iterable[str], most: int = 5) -> str:
    listed = list(names)
    more = f" and {len(listed) - most:,} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + more


def either_of(names: Iterable[str]) -> str:
    """Such as "a, b or c"."""
    *some, last = names
    return f"{', '.join(some)} or {last}" if some else last


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"
