"""A batch of eight doubles that a kernel treats as one value, for SIMD instructions.

numba does not vectorise a loop over a handful of states by itself. LLVM keeps a batch in the
machine's vector registers.
"""

import math
import operator
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from lossmart.numerics.arrays import Floats

BATCH_SIZE = 8

_VECTOR = ir.VectorType(ir.DoubleType(), BATCH_SIZE)
_INDEX = ir.IntType(32)

# It drops the first argument, which is numba's typing context.
_intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = intrinsic


class _BatchType(types.Type):  # type: ignore[misc]
    pass


_BATCH = _BatchType("Batch")


@register_model(_BatchType)
class _BatchModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


def padded_zeros(*shape: int) -> Floats:
    """Return zeros whose rows are widened to whole batches, and start on cache lines."""
    padded = (*shape[:-1], math.ceil(shape[-1] / BATCH_SIZE) * BATCH_SIZE)
    size = math.prod(padded)
    memory = np.zeros(size + BATCH_SIZE)
    skipped = -(memory.ctypes.data // memory.itemsize) % BATCH_SIZE
    return memory[skipped : skipped + size].reshape(padded)


def _pointer(context: Any, builder: Any, kinds: Any, arguments: Any) -> Any:
    array_type, index_type = kinds
    array = context.make_array(array_type)(context, builder, arguments[0])
    indices = [
        context.cast(builder, index, kind, types.intp)
        for index, kind in zip(cgutils.unpack_tuple(builder, arguments[1]), index_type, strict=True)
    ]
    return cgutils.get_item_pointer(context, builder, array_type, array, indices)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    first = _pointer(context, builder, signature.args[:2], arguments)
    return builder.bitcast(first, _VECTOR.as_pointer())


def _shuffled(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(
        vector, vector, ir.Constant(ir.VectorType(_INDEX, BATCH_SIZE), order)
    )


def _repeated(builder: Any, value: Any) -> Any:
    first = builder.insert_element(ir.Constant(_VECTOR, None), value, _INDEX(0))
    return _shuffled(builder, first, [0] * BATCH_SIZE)


@_intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """Read the batch that starts at `array[index]`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=8)

    return _BATCH(array, index), generate


@_intrinsic
def store(_: Any, array: Any, index: Any, batch: Any) -> Any:
    """Write a batch to the place that starts at `array[index]`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=8)
        return context.get_dummy_value()

    return types.none(array, index, batch), generate


@_intrinsic
def broadcast(_: Any, value: Any) -> Any:
    """Return a batch that repeats one value."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _repeated(builder, arguments[0])

    return _BATCH(types.float64), generate


@_intrinsic
def maximum(_: Any, one: Any, other: Any) -> Any:
    """Return the elementwise maximum of two batches."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", *arguments), *arguments)

    return _BATCH(one, other), generate


@_intrinsic
def sum_of(_: Any, batch: Any) -> Any:
    """Add up the values of a batch."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (sums,) = arguments
        for distance in (4, 2, 1):
            partners = _shuffled(builder, sums, [k ^ distance for k in range(BATCH_SIZE)])
            sums = builder.fadd(sums, partners)
        return builder.extract_element(sums, _INDEX(0))

    return types.float64(batch), generate


@_intrinsic
def if_at_least(_: Any, one: Any, other: Any, then: Any, otherwise: Any) -> Any:
    """Return the values of `then` where `one >= other`, and elsewhere those of `otherwise`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">=", *arguments[:2]), *arguments[2:])

    return _BATCH(one, other, then, otherwise), generate


@_intrinsic
def store_bytes(_: Any, array: Any, index: Any, batch: Any) -> Any:
    """Write a batch of small whole numbers to an array of bytes, from `array[index]` on."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        whole = builder.fptosi(arguments[2], ir.VectorType(_INDEX, BATCH_SIZE))
        small = builder.trunc(whole, ir.VectorType(ir.IntType(8), BATCH_SIZE))
        address = _address(context, builder, signature, arguments)
        builder.store(small, builder.bitcast(address, small.type.as_pointer()), align=1)
        return context.get_dummy_value()

    return types.none(array, index, batch), generate


def _each_row(
    context: Any, builder: Any, signature: Any, arguments: Any
) -> Iterator[tuple[Any, Any]]:
    """Emit code for each row of a matrix. Yield the vector's value for it, and the row's address.

    The arguments are an array and the index of a vector in it, then a stack of matrices and the
    index of a batch in the first row of one. The loop is written out by eights, with an exit after
    each row. For so few rows that is far faster than what LLVM makes of a loop of unknown length.
    """
    vector = _pointer(context, builder, signature.args[:2], arguments[:2])
    matrix = _pointer(context, builder, signature.args[2:4], arguments[2:4])
    stack = context.make_array(signature.args[2])(context, builder, arguments[2])
    _, rows, width = cgutils.unpack_tuple(builder, stack.shape)
    counter = cgutils.alloca_once_value(builder, rows.type(0))
    loop, done = builder.append_basic_block("rows"), builder.append_basic_block("done")
    builder.branch(loop)
    builder.position_at_end(loop)
    for _ in range(BATCH_SIZE):
        row = builder.load(counter)
        value = _repeated(builder, builder.load(builder.gep(vector, [row])))
        address = builder.gep(matrix, [builder.mul(row, width)])
        yield value, builder.bitcast(address, _VECTOR.as_pointer())
        builder.store(builder.add(row, rows.type(1)), counter)
        following = builder.append_basic_block("row")
        builder.cbranch(builder.icmp_signed("<", builder.load(counter), rows), following, done)
        builder.position_at_end(following)
    builder.branch(loop)
    builder.position_at_end(done)


def _multiply_add(builder: Any, one: Any, other: Any, addend: Any) -> Any:
    return builder.fadd(addend, builder.fmul(one, other, flags=["contract"]), flags=["contract"])


@_intrinsic
def times_matrix(_: Any, vectors: Any, vector_at: Any, matrices: Any, batch_at: Any) -> Any:
    """Return one batch of the product of a vector and a matrix."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        product = cgutils.alloca_once_value(builder, ir.Constant(_VECTOR, None))
        for value, row in _each_row(context, builder, signature, arguments):
            added = _multiply_add(builder, value, builder.load(row, align=8), builder.load(product))
            builder.store(added, product)
        return builder.load(product)

    return _BATCH(vectors, vector_at, matrices, batch_at), generate


@_intrinsic
def add_outer(
    _: Any, vectors: Any, vector_at: Any, matrices: Any, batch_at: Any, batch: Any
) -> Any:
    """Add the outer product of a vector and a batch to those columns of a matrix."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        for value, row in _each_row(context, builder, signature, arguments):
            added = _multiply_add(builder, value, arguments[4], builder.load(row, align=8))
            builder.store(added, row, align=8)
        return context.get_dummy_value()

    return types.none(vectors, vector_at, matrices, batch_at, batch), generate


def _define_operator(operation: Any, instruction: str) -> None:
    def result_type(one: Any, other: Any) -> Any:
        return _BATCH if one == other == _BATCH else None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return getattr(builder, instruction)(*arguments, flags=["contract"])

    type_callable(operation)(lambda _: result_type)
    lower_builtin(operation, _BatchType, _BatchType)(generate)


_define_operator(operator.add, "fadd")
_define_operator(operator.mul, "fmul")
