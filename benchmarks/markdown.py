"""Printing results as Markdown tables, a row as soon as it is measured."""


def print_header(title: str, *columns: str) -> None:
    print(f"\n### {title}\n")
    print_row(*columns)
    print("|" + "---|" * len(columns))


def print_row(*cells: object) -> None:
    texts = (f"{cell:,}" if type(cell) is int else str(cell) for cell in cells)
    print("|", " | ".join(texts), "|", flush=True)
