"""The wrapper of everything stored: gzipped JSON that names its kind and version."""

import gzip
import json
import zlib
from typing import Any

from solver.errors import StoredFormatError


def seal(kind: str, version: int, body: dict[str, Any]) -> bytes:
    text = json.dumps({"format": kind, "version": version, **body}, separators=(",", ":"))
    return gzip.compress(text.encode(), compresslevel=3, mtime=0)


def unseal(kind: str, newest_version: int, data: bytes) -> dict[str, Any]:
    try:
        body = json.loads(gzip.decompress(data))
    except (OSError, EOFError, zlib.error, ValueError) as error:
        raise StoredFormatError(f"This {kind} is damaged.") from error
    if not isinstance(body, dict) or body.get("format") != kind:
        raise StoredFormatError(f"This is not an {kind}.")
    if body["version"] > newest_version:
        raise StoredFormatError(f"This {kind} comes from a newer examplan. Upgrade to read it.")
    return body
