"""What is asked where files could mean two things."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, Self

FIELDS = {"--column": "columns", "--table": "tables", "--assume": "assume"}


@dataclass(frozen=True)
class Answer:
    """Its `options`, added to the same command, settle the question."""

    text: str
    options: tuple[str, ...]
    # What the files gave when it was tried. The sample's first row is its header.
    counts: Mapping[str, int] = field(default_factory=dict)
    sample: Sequence[Sequence[str]] = ()

    @property
    def fields(self) -> dict[str, list[str]]:
        """Its options as the fields of a form, or as keywords of `read_problem`."""
        fields: dict[str, list[str]] = {name: [] for name in FIELDS.values()}
        for flag, value in zip(self.options[::2], self.options[1::2], strict=True):
            fields[FIELDS[flag]].append(value)
        return fields

    @property
    def outcome(self) -> str:
        return ", ".join(
            f"{count:,} {noun.removesuffix('s') if count == 1 else noun}"
            for noun, count in self.counts.items()
            if count
        )


@dataclass(frozen=True)
class Question:
    text: str
    answers: tuple[Answer, ...]  # the likeliest first
    table: str = "enrolments"  # the kind whose rows show how the answers differ

    def as_json(self) -> dict[str, Any]:
        answers = [asdict(each) | {"fields": each.fields} for each in self.answers]
        return {"text": self.text, "answers": answers}

    @classmethod
    def from_json(cls, given: Mapping[str, Any]) -> Self:
        answers = (
            Answer(each["text"], tuple(each["options"]), each["counts"], each["sample"])
            for each in given["answers"]
        )
        return cls(given["text"], tuple(answers))

    def __str__(self) -> str:
        lines = [self.text]
        for number, answer in enumerate(self.answers, start=1):
            outcome = f" That gives {answer.outcome}." if answer.outcome else ""
            lines += (f"  {number}. {answer.text}{outcome}", f"     {shlex.join(answer.options)}")
        return "\n".join(lines)
