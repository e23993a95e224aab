"""Each private use of Numba by itself. After an upgrade, these say which one broke."""

from typing import NamedTuple

import numba
import numpy as np
import pytest
from numba.core.codegen import JITCodeLibrary

from solver.search.jit import private_numba
from solver.search.jit.private_numba import BACKEND, OPTIONS
from solver.search.jit.rows import VECTOR_BYTES, vector_rows

dot, subtract, unite = BACKEND.dot, BACKEND.subtract, BACKEND.unite
add_multiple = BACKEND.add_multiple
compiled = numba.njit(**OPTIONS)


class Inner(NamedTuple):
    records: np.ndarray


class Outer(NamedTuple):
    table: np.ndarray
    absent: None
    factors: tuple[float, float]
    count: int
    is_on: bool
    inner: Inner


def test_a_handle_gives_every_kind_of_field_and_lets_arrays_change():
    @compiled
    def use(fields):
        fields.inner.records[1].amount = fields.table[1, 2] * fields.factors[1] + fields.count
        return fields.is_on, fields.absent is None, fields.table.shape

    records = np.zeros(2, [("flag", np.bool_), ("amount", np.float64)])
    outer = Outer(np.arange(6).reshape(2, 3), None, (0.0, 1.5), -2, True, Inner(records))
    assert use(BACKEND.handle(outer)) == (True, True, (2, 3))
    assert records["amount"].tolist() == [0, 5.5]


def test_a_handle_refuses_an_array_with_gaps():
    with pytest.raises(ValueError, match="contiguous"):
        BACKEND.handle(Inner(np.arange(6)[::2]))


@pytest.mark.parametrize(("number", "vector"), [("f4", "16 x float"), ("f8", "8 x double")])
def test_a_dot_product_is_vector_code(number, vector):
    product = compiled(lambda left, right: dot(left, right))
    rows = vector_rows(2, 35, number)
    rows[:, :35] = np.arange(35)
    assert rows.ctypes.data % VECTOR_BYTES == 0
    assert product(*rows) == sum(n * n for n in range(35))
    assert f"fmul <{vector}>" in product.inspect_llvm(product.signatures[0])


@pytest.mark.parametrize("number", [np.float32, np.int32])
def test_rows_are_subtracted_and_united_to_their_ends(number):
    @compiled
    def combine(numbers, bits):
        subtract(numbers[0], numbers[1], numbers[2])
        unite(bits[0], bits[1], bits[2])

    numbers, bits = vector_rows(3, 20, number), vector_rows(3, 9, np.uint64)
    numbers[1], numbers[2], bits[1], bits[2] = 5, np.arange(32), 1, 2**63
    combine(numbers, bits)
    assert numbers[0].tolist() == [5 - n for n in range(32)]
    assert bits[0].tolist() == [2**63 + 1] * 16


def test_a_multiple_is_added_to_the_end_of_a_row():
    rows = vector_rows(2, 20, np.int32)
    rows[0], rows[1] = 5, np.arange(32)
    compiled(lambda out, row: add_multiple(out, row, -3))(*rows)
    assert rows[0].tolist() == [5 - 3 * n for n in range(32)]


def test_an_inner_kernel_is_only_linked_and_counts_no_references():
    tail = BACKEND.expanded(lambda array: array[1:])
    inner = BACKEND.kernel(lambda array: tail(array)[0] + 1)
    outer = compiled(lambda array: inner(array))
    assert outer(np.arange(3)) == 2
    (result,) = inner.overloads.values()
    assert isinstance(result.library, private_numba._InnerLibrary)
    assert "call void @NRT_incref" not in outer.inspect_llvm(outer.signatures[0])
    with pytest.raises(Exception, match="NRT required"):
        compiled(lambda: np.zeros(3).sum())()


def test_a_missing_hook_is_noticed(monkeypatch):
    private_numba.check_hooks()
    monkeypatch.setattr(private_numba, "HOOKS", ((JITCodeLibrary, ("_renamed",)),))
    with pytest.raises(AttributeError, match="_renamed"):
        private_numba.check_hooks()
