"""A batch of eight doubles that a kernel treats as one value, for SIMD instructions.

numba does not vectorise a loop over a handful of states by itself. LLVM keeps a batch in the
machine's vector registers.
"""

import math
import operator
from collections.abc import Callable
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


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array_type, index_type = signature.args[:2]
    array = context.make_array(array_type)(context, builder, arguments[0])
    indices = [
        context.cast(builder, index, kind, types.intp)
        for index, kind in zip(cgutils.unpack_tuple(builder, arguments[1]), index_type, strict=True)
    ]
    first = cgutils.get_item_pointer(context, builder, array_type, array, indices)
    return builder.bitcast(first, _VECTOR.as_pointer())


def _shuffled(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(
        vector, vector, ir.Constant(ir.VectorType(_INDEX, BATCH_SIZE), order)
    )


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
        first = builder.insert_element(ir.Constant(_VECTOR, None), arguments[0], _INDEX(0))
        return _shuffled(builder, first, [0] * BATCH_SIZE)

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


def _define_operator(operation: Any, instruction: str) -> None:
    def result_type(one: Any, other: Any) -> Any:
        return _BATCH if one == other == _BATCH else None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return getattr(builder, instruction)(*arguments, flags=["contract"])

    type_callable(operation)(lambda _: result_type)
    lower_builtin(operation, _BatchType, _BatchType)(generate)


_define_operator(operator.add, "fadd")
_define_operator(operator.mul, "fmul")
