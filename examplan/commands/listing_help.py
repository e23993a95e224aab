"""Help that lists what the solver's registries hold."""

import click


class ListingOption(click.Option):
    """Its help may name any key of `_lists`, in braces.

    They are filled in only when the help is shown, since loading the solver takes a while.
    """

    def get_help_record(self, ctx: click.Context) -> tuple[str, str] | None:
        record = super().get_help_record(ctx)
        return record and (record[0], record[1].format(**_lists()))


def _lists() -> dict[str, str]:
    from solver.costs.registry import MAY_BE_HARD
    from solver.costs.spreads import SPREADS
    from solver.errors import either_of
    from solver.export.registry import DOOR_LIST_FORMATS, TIMETABLE_FORMATS
    from solver.read.options import NO_SPREAD, WEIGHT_NAMES
    from solver.read.recognition.layouts import TABLE_CHOICES
    from solver.read.timetables.files import READERS

    return {
        "spreads": either_of((*SPREADS, NO_SPREAD)),
        "weights": either_of(WEIGHT_NAMES),
        "hard_weights": either_of(MAY_BE_HARD),
        "tables": either_of(TABLE_CHOICES),
        "written": either_of(TIMETABLE_FORMATS),
        "read": either_of(READERS),
        "door_lists": either_of(DOOR_LIST_FORMATS),
    }
