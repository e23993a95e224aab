"""Passing a named tuple of arrays and numbers to kernels as one pointer.

Numba spreads a tuple into every field of every array, some hundreds of words for each call. That
made calls slow, and compiling many times slower. A kernel reads a handle's fields as a tuple's.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import typeof, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    models,
    register_model,
    unbox,
)
from numba.np.arrayobj import populate_array

WORD = ir.IntType(64)


class Handle:
    """For kernels only. The arrays must be contiguous, and their contents may change."""

    def __init__(self, fields: tuple[Any, ...]) -> None:
        self._numba_type_, self._fields = HandleType(typeof(fields)), fields
        self._words = np.array(list(_words_of(fields)), np.int64)
        self.address = self._words.ctypes.data


class HandleType(types.Type):  # type: ignore[misc]
    def __init__(self, fields: Any) -> None:
        self.fields = fields
        super().__init__(f"Handle({fields})")

    def place_of(self, name: str) -> tuple[int, Any]:
        """The field's first word, and its type."""
        index = self.fields.fields.index(name)
        return sum(map(_word_count, self.fields.types[:index])), self.fields.types[index]


def _words_of(value: Any) -> Iterator[int]:
    if isinstance(value, tuple):
        yield from (word for item in value for word in _words_of(item))
    elif isinstance(value, np.ndarray):
        if not value.flags.c_contiguous:
            raise ValueError("A handle's arrays must be contiguous.")
        yield from (value.ctypes.data, *value.shape)
    elif value is not None:
        yield int(np.float64(value).view(np.int64)) if isinstance(value, float) else int(value)


def _word_count(kind: Any) -> int:
    if isinstance(kind, types.BaseTuple):
        return sum(map(_word_count, kind.types))
    return 1 + kind.ndim if isinstance(kind, types.Array) else int(kind != types.none)


@register_model(HandleType)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: HandleType) -> None:
        super().__init__(manager, kind, WORD.as_pointer())


@unbox(HandleType)  # type: ignore[untyped-decorator]
def _unbox(_: HandleType, value: Any, call: Any) -> Any:
    address = call.pyapi.object_getattr_string(value, "address")
    pointer = call.builder.inttoptr(call.pyapi.long_as_longlong(address), WORD.as_pointer())
    call.pyapi.decref(address)
    return NativeValue(pointer)


@infer_getattr
class _Attributes(AttributeTemplate):  # type: ignore[misc]
    key = HandleType

    def generic_resolve(self, owner: HandleType, name: str) -> Any:
        kind = owner.place_of(name)[1]
        return HandleType(kind) if isinstance(kind, types.BaseNamedTuple) else kind


@lower_getattr_generic(HandleType)  # type: ignore[untyped-decorator]
def _emit_field(context: Any, builder: Any, owner: HandleType, pointer: Any, name: str) -> Any:
    place, kind = owner.place_of(name)
    if isinstance(kind, types.BaseNamedTuple):
        return builder.gep(pointer, [WORD(place)], inbounds=True)
    words = []
    for index in range(place, place + _word_count(kind)):
        words.append(builder.load(builder.gep(pointer, [WORD(index)], inbounds=True)))
        # No store changes a handle, so the compiler may keep its words in registers.
        words[-1].set_metadata("invariant.load", builder.module.add_metadata([]))
    return _emit_value(context, builder, kind, iter(words))


def _emit_value(context: Any, builder: Any, kind: Any, words: Iterator[Any]) -> Any:
    if kind == types.none:
        return context.get_dummy_value()
    if isinstance(kind, types.BaseTuple):
        items = [_emit_value(context, builder, each, words) for each in kind.types]
        return context.make_tuple(builder, kind, items)
    if kind == types.float64:
        return builder.bitcast(next(words), ir.DoubleType())
    if not isinstance(kind, types.Array):
        return context.cast(builder, next(words), types.int64, kind)
    array, item = context.make_array(kind)(context, builder), context.get_data_type(kind.dtype)
    data, shape = builder.inttoptr(next(words), item.as_pointer()), list(words)
    strides = [cgutils.intp_t(context.get_abi_sizeof(item))]
    for length in reversed(shape[1:]):
        strides.insert(0, builder.mul(strides[0], length))
    populate_array(array, data, shape, strides, strides[-1], meminfo=None)
    return array._getvalue()
