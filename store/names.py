"""The names that people give to records."""

LONGEST_NAME = 120


def tidy_name(text: str) -> str:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return " ".join(printable.split())[:LONGEST_NAME] or "Untitled"
