"""One way to run kernels. `compilation` chooses among three, and says what each member is for."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

Kernel = Callable[..., Any]


@dataclass(frozen=True)
class Backend:
    kernel: Callable[[Kernel], Kernel]
    inlined: Callable[[Kernel], Kernel]
    expanded: Callable[[Kernel], Kernel]
    entry_point: Callable[[Kernel], Kernel]
    handle: Callable[[Any], Any]
    dot: Kernel
    subtract: Kernel
    unite: Kernel
    add_multiple: Kernel
    signed: Any
    unsigned: Any
    boolean: Any
