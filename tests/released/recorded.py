"""What each release recorded, and what it means for a record to hold still."""

import gzip
import json
from dataclasses import fields, is_dataclass
from datetime import datetime
from pathlib import Path

HERE = Path(__file__).parent
RELEASES = sorted(path.parent for path in HERE.glob("*/surface.json"))


def recorded(release, name):
    path = release / f"{name}.json"
    return json.loads(path.read_bytes() if path.exists() else unpacked(release, path.name))


def unpacked(release, name):
    return gzip.decompress((release / f"{name}.gz").read_bytes())


def plain(value):
    """As JSON would hold it, with every field, even those that `==` leaves out."""
    if is_dataclass(value):
        names = (field.name for field in fields(value) if not field.name.startswith("_"))
        return {name: plain(getattr(value, name)) for name in names}
    if hasattr(value, "_asdict"):
        return plain(value._asdict())
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value.isoformat() if isinstance(value, datetime) else value


def losses(old, new, place=""):
    """Where `new` departs from `old`. It may have more keys, and differ in nothing else."""
    if isinstance(old, dict) and isinstance(new, dict):
        # A field that is no longer required harms no caller.
        found = [f"{place}[{key}] is gone" for key in old if key not in (*new, "required")]
        pairs = [(key, old[key], new[key]) for key in old if key in new]
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        found, pairs = [], zip(range(len(old)), old, new, strict=True)
    else:
        is_same = old == new and isinstance(old, bool) == isinstance(new, bool)
        return [] if is_same else [f"{place} was {old!r}, and is {new!r}"]
    return found + [loss for key, *both in pairs for loss in losses(*both, f"{place}[{key}]")]


def new_demands(old, new, place=""):
    """Additions that an old caller would trip over, because it must now give them."""
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return []
    found = []
    for key, item in new.items():
        if key in old:
            found += new_demands(old[key], item, f"{place}[{key}]")
        elif isinstance(item, dict) and item.get("required") is True:
            found.append(f"{place}[{key}] is new and required")
    return found
