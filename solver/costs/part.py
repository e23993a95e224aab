"""What every part of the score provides."""

from solver.model.weights import Weights


class Part:
    name: str  # its key in a score
    title: str
    explanation: str  # what one unit of it is
    is_weighted = True  # by the field of `Weights` that has its name
    may_be_hard = False  # by a weight of None

    def weight(self, weights: Weights) -> int | None:
        """None if it is hard."""
        weight: int | None = getattr(weights, self.name) if self.is_weighted else None
        return weight


class UnweightedPart(Part):
    """One that is always hard, or whose weight is given elsewhere."""

    is_weighted = False

    def __init__(self, name: str, title: str, explanation: str) -> None:
        self.name, self.title, self.explanation = name, title, explanation
