"""Pages to print, in the project's type and colours."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import noto_cjk_sans_otc
import pymupdf_fonts
from fpdf import FPDF, FontFace

# FiraGO has Latin, Greek, Cyrillic, Arabic, Hebrew, Devanagari, Thai and Georgian.
FIRA_STYLES = {"": "figo", "B": "figbo"}
FIRST_SHAPED, FIRST_EAST_ASIAN = "\u0590", "\u2e80"
ACCENT, TINT, LINE = (15, 107, 107), (224, 241, 240), (200, 208, 212)
WARNING = (176, 32, 32)
LONGEST_CELL = 300
ROOM_FOR_A_DAY = 35  # mm
MOST_COLUMNS, LINE_HEIGHT, BOX = 5, 5.5, 3


class Document(FPDF):
    def __init__(self, title: str, all_text: str, scratch: Path, stamp: str = "") -> None:
        super().__init__(format="A4")
        self.footnote = title
        self._stamp, _, self._warning = stamp.partition("\n")
        self.set_title(title)
        self.set_margins(15, 15)
        self.set_draw_color(LINE)
        for style, name in FIRA_STYLES.items():
            (path := scratch / f"{name}.ttf").write_bytes(pymupdf_fonts.myfont(name))
            self.add_font("fira", style, path)
        # Both are slow, so Western text goes without.
        if max(all_text) >= FIRST_EAST_ASIAN:
            self.add_font("cjk", "", str(noto_cjk_sans_otc.FONT_PATH))
            self.set_fallback_fonts(["cjk"], exact_match=False)
        self.set_text_shaping(any(FIRST_SHAPED <= letter < "\u1e00" for letter in set(all_text)))
        self.add_page()

    def header(self) -> None:
        if self._warning:
            self.set_font("fira", "B", 11)
            self.set_text_color(WARNING)
            self.text(self.l_margin, 11, self._warning)

    def footer(self) -> None:
        self.set_y(-15 if self._stamp else -12)
        self.set_font("fira", size=8)
        self.set_text_color(90)
        self.cell(160, text=self.footnote[:80])
        self.cell(0, text=str(self.page_no()), align="R")
        if self._stamp:
            self.set_y(-11)
            self.cell(0, text=self._stamp)

    def heading(self, text: str, size: int) -> None:
        if self.will_page_break(ROOM_FOR_A_DAY):
            self.add_page()
        self.set_font("fira", "B", size)
        self.set_text_color(ACCENT)
        self.multi_cell(0, size * 0.65, text, align="L", new_x="LMARGIN", new_y="NEXT")

    def rows(self, widths: dict[str, int], rows: Iterable[Sequence[str]]) -> None:
        """The last column holds numbers."""
        self.set_font("fira", size=9)
        self.set_text_color(0)
        with self.table(
            [list(widths), *([cell[:LONGEST_CELL] for cell in row] for row in rows)],
            col_widths=tuple(widths.values()),
            text_align=("LEFT",) * (len(widths) - 1) + ("RIGHT",),
            borders_layout="HORIZONTAL_LINES",
            headings_style=FontFace(emphasis="BOLD", fill_color=TINT),
            line_height=4.2,
            padding=(0.7, 1),
        ):
            pass
        self.ln(4)

    def checklist(self, names: Sequence[str]) -> None:
        """Each with a box to tick, running down as many columns as fit."""
        self.set_font("fira", size=10)
        self.set_text_color(0)
        widest = max(map(self.get_string_width, sorted(names, key=len)[-20:])) + 3 * BOX
        columns = max(1, min(MOST_COLUMNS, int(self.epw // widest)))
        while names:
            if self.will_page_break(LINE_HEIGHT):
                self.add_page()
            top, fitting = self.y, int((self.page_break_trigger - self.y) // LINE_HEIGHT)
            lines = max(1, min(fitting, -(-len(names) // columns)))
            for place, name in enumerate(names[: lines * columns]):
                left = self.l_margin + place // lines * self.epw / columns
                self.set_xy(left + BOX, top + place % lines * LINE_HEIGHT)
                self.rect(left + 1, self.y + 1.2, BOX, BOX)
                self.cell(self.epw / columns - BOX, LINE_HEIGHT - 0.1, " " + name[:LONGEST_CELL])
            names = names[lines * columns :]
            self.set_y(top + lines * LINE_HEIGHT)


def pdf_bytes(
    title: str, all_text: str, fill: Callable[[Document], None], stamp: str = ""
) -> bytes:
    """`all_text` decides which fonts are needed.

    The stamp goes at the foot of every page. A second line of it is a warning, and goes at the top.
    """
    with TemporaryDirectory() as folder:  # fonts are read from files, until the very end
        fill(document := Document(title, f"{title} {stamp} {all_text}", Path(folder), stamp))
        return bytes(document.output())
