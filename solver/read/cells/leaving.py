"""Words that say that a student has left a course or waits for it, in the main languages."""

import re

from solver.read.cells.vocabulary import WORD_BREAK, folded

# They are looked for in a status that has lost its spaces and accents.
STEMS = folded(
    """drop withdr wait cancel delet deregist abgemeld abmeld storn zuruckgetret zurueckgetret
    rucktritt ruecktritt wartelist exmatrik annul desinscri desist abandon listedattente anulad
    retirad debaja listadeespera trancad ritirat rinunci uitgeschr afgemeld wachtlijst iptal cekil
    rezygn wypisan anulow batal отчисл отмен отозв منسحب انسحاب 退课 退选 退選 取消"""
).split()
DENIAL = re.compile("not|non|nicht|never")
# As a word by itself. A stem would also match Dropbox.
WORD = re.compile(
    r"drop(s|ped|outs?)?|withdraw(n|als?|s)?|withdrew|cancell?(ed|ations?)?|deleted|waitlist\w*"
    r"|deregist\w+|unenroll?\w+|abgemeldet|abmeldung(en)?|storniert|rue?cktritte?|warteliste"
    r"|annul(e|ee|ations?)|desistements?|desinscri\w+|abandons?|bajas?|anulad[oa]s?|retirad[oa]s?"
    r"|cancelad[oa]s?|trancad[oa]s?|ritirat[aeio]|afgemeld|afmeldingen|iptal|rezygnacj[ae]|退课"
)
# Beside such a word, these change nothing in a header.
FILLERS = {
    *("is", "has", "was", "flag", "ind", "indicator", "y", "n", "yn", "yes", "no", "student"),
    *("course", "module", "exam", "entry", "enrl", "date", "dt", "on"),
}
# And these turn a file's name round, as in "after drops".
TURNING = {
    *("after", "post", "before", "pre", "without", "with", "no", "not", "minus", "less", "net"),
    *("excl", "excluding", "incl", "including", "add", "adds", "removed", "ohne", "sans", "sin"),
}


def says_left(status: str) -> bool:
    """`status` is a header key."""
    return status == "baja" or (any(each in status for each in STEMS) and not DENIAL.match(status))


def heads_leavers(header: str) -> bool:
    """Such as `Withdrawn (Y/N)`, but not `Drop deadline`."""
    words = [word for word in _words(header) if word not in FILLERS]
    return len(words) == 1 and bool(WORD.fullmatch(words[0]))


def names_leavers(title: str) -> bool:
    """Of a file or a sheet, such as `Late withdrawals`."""
    words = _words(title)
    return any(map(WORD.fullmatch, words)) and TURNING.isdisjoint(words)


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", folded(WORD_BREAK.sub(" ", text)))
