"""Row operations in explicit vector instructions, for rows made by `vector_rows`.

LLVM's own vectoriser unrolls for long loops, and leaves rows of 20 to 80 periods to scalar code.
These 64-byte operations become whatever the processor has.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from solver.search.jit.rows import VECTOR_BYTES


class _Rows:
    """Emits the loads and stores of a call whose first arguments are one-dimensional arrays."""

    def __init__(self, context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        number = signature.args[0].dtype
        typed = zip(signature.args, arguments, strict=True)
        self._arrays = [
            context.make_array(kind)(context, builder, each)
            for kind, each in typed
            if isinstance(kind, types.Array)
        ]
        self._builder = builder
        self._lanes = VECTOR_BYTES * 8 // number.bitwidth
        self._vector = ir.VectorType(context.get_value_type(number), self._lanes)

    def load(self, row: int, offset: Any) -> Any:
        return self._builder.load(self._address(row, offset), align=4)

    def store(self, row: int, offset: Any, value: Any) -> None:
        self._builder.store(value, self._address(row, offset), align=4)

    def repeated(self, number: Any) -> Any:
        first = self._builder.insert_element(self._vector(None), number, ir.IntType(32)(0))
        picks = ir.VectorType(ir.IntType(32), self._lanes)(None)
        return self._builder.shuffle_vector(first, first, picks)

    @contextmanager
    def offsets(self, skip: int = 0) -> Iterator[Any]:
        first, step = cgutils.intp_t(skip * self._lanes), cgutils.intp_t(self._lanes)
        with cgutils.for_range_slice(self._builder, first, self._arrays[0].nitems, step) as loop:
            yield loop[0]

    def _address(self, row: int, offset: Any) -> Any:
        place = self._builder.gep(self._arrays[row].data, [offset])
        return self._builder.bitcast(place, self._vector.as_pointer())


def _emit_dot(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    rows = _Rows(context, builder, signature, arguments)

    def product_at(offset: Any) -> Any:
        return builder.fmul(rows.load(0, offset), rows.load(1, offset))

    total = cgutils.alloca_once_value(builder, product_at(cgutils.intp_t(0)))
    with rows.offsets(skip=1) as offset:
        builder.store(builder.fadd(builder.load(total), product_at(offset)), total)
    result = _add_lanes(builder, builder.load(total))
    return context.cast(builder, result, signature.args[0].dtype, types.float64)


def _add_lanes(builder: Any, value: Any) -> Any:
    while (half := value.type.count // 2) > 0:
        kind = ir.VectorType(ir.IntType(32), half)
        picks = (ir.Constant(kind, [*range(start, start + half)]) for start in (0, half))
        value = builder.fadd(*(builder.shuffle_vector(value, value, pick) for pick in picks))
    return builder.extract_element(value, ir.IntType(32)(0))


def _emit_add_multiple(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    rows = _Rows(context, builder, signature, arguments)
    factor = rows.repeated(arguments[2])
    with rows.offsets() as offset:
        product = builder.mul(rows.load(1, offset), factor)
        rows.store(0, offset, builder.add(rows.load(0, offset), product))
    return context.get_dummy_value()


def _lanewise(for_integers: str, for_floats: str = "") -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        rows = _Rows(context, builder, signature, arguments)
        is_float = isinstance(signature.args[0].dtype, types.Float)
        instruction = for_floats if is_float else for_integers
        with rows.offsets() as offset:
            result = getattr(builder, instruction)(rows.load(1, offset), rows.load(2, offset))
            rows.store(0, offset, result)
        return context.get_dummy_value()

    return intrinsic(lambda _, out, left, right: (types.void(out, left, right), emit))


dot = intrinsic(lambda _, left, right: (types.float64(left, right), _emit_dot))
subtract = _lanewise("sub", "fsub")
unite = _lanewise("or_")
add_multiple = intrinsic(
    lambda _, out, row, factor: (types.void(out, row, out.dtype), _emit_add_multiple)
)
