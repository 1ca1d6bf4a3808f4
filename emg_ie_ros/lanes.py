"""Several numbers as one value in a kernel, which the processor works on side by side.

numba vectorises only long, simple loops, and keeps no row of sums in registers. Lanes take `+`,
`-`, `*`, `/`, `<`, `<=` and `abs`. Nothing is reordered, so every processor gives the same result.
"""

import math
import operator
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable
from numpy.typing import NDArray

from emg_ie_ros.compiled import compiled_inline

# As many as fill the widest register.
DOUBLES, SINGLES = 8, 16
_LINE_BYTES = 64
_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
_LOG_SERIES = tuple(2 / odd for odd in range(19, 0, -2))

Lanes = Any


def padded(count: int, lanes: int = DOUBLES) -> int:
    return -(-count // lanes) * lanes


def aligned_zeros(shape: tuple[int, ...], dtype: type = np.float64) -> NDArray[Any]:
    """On a cache line's boundary, since lanes that lie across one take twice as long to load."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.zeros(size + _LINE_BYTES, np.uint8)
    start = -memory.ctypes.data % _LINE_BYTES
    return memory[start : start + size].view(dtype).reshape(shape)


def widened(array: NDArray[Any]) -> NDArray[np.float32]:
    """In single precision, with zeros after each row so that it is whole, aligned lanes."""
    wide = aligned_zeros((*array.shape[:-1], padded(array.shape[-1], SINGLES)), np.float32)
    wide[..., : array.shape[-1]] = array
    return wide


class _LanesType(types.Type):
    def __init__(self, dtype: Any, count: int) -> None:
        self.dtype, self.count = dtype, count
        super().__init__(f"Lanes({dtype}, {count})")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _LanesType) -> None:
        number = manager.lookup(kind.dtype).get_value_type()
        super().__init__(manager, kind, ir.VectorType(number, kind.count))


def _shuffled(builder: Any, lanes: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(lanes, lanes, ir.VectorType(ir.IntType(32), len(order))(order))


def _widened(context: Any, builder: Any, value: Any, kind: Any, wide: _LanesType) -> Any:
    """A number, or fewer lanes, repeated until there are enough."""
    if not isinstance(kind, _LanesType):
        number = context.cast(builder, value, kind, wide.dtype)
        one = ir.VectorType(number.type, 1)(None)
        value = builder.insert_element(one, number, cgutils.intp_t(0))
    return _shuffled(builder, value, [k % value.type.count for k in range(wide.count)])


def _called(builder: Any, name: str, result: Any, *arguments: Any, **options: Any) -> Any:
    """One of LLVM's own functions, whose last argument is lanes."""
    lanes = arguments[-1].type
    name = f"llvm.{name}.v{lanes.count}{lanes.element.intrinsic_name}"
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    function = cgutils.get_or_insert_function(builder.module, kind, name)
    return builder.call(function, arguments, **options)


def _binary(operations: list[Any], build: Callable[[Any, Any, Any], Any]) -> None:
    def typer(left: Any, right: Any) -> Any:
        lanes = [kind for kind in (left, right) if isinstance(kind, _LanesType)]
        return max(lanes, key=lambda kind: kind.count, default=None)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        given, wide = zip(arguments, signature.args, strict=True), signature.return_type
        return build(builder, *(_widened(context, builder, *each, wide) for each in given))

    for operation in operations:
        type_callable(operation)(lambda _: typer)
        for other in (_LanesType, types.Number):
            lower_builtin(operation, _LanesType, other)(generate)
        lower_builtin(operation, types.Number, _LanesType)(generate)


def _unary(operation: Any, name: str) -> None:
    type_callable(operation)(lambda _: lambda x: x if isinstance(x, _LanesType) else None)
    lower_builtin(operation, _LanesType)(
        lambda context, builder, signature, given: _called(builder, name, given[0].type, *given)
    )


def _compared(relation: str, builder: Any, left: Any, right: Any) -> Any:
    """1 or 0 in each lane."""
    holds = builder.fcmp_ordered(relation, left, right)
    return builder.select(holds, left.type(1.0), left.type(0.0))


_binary([operator.add, operator.iadd], ir.IRBuilder.fadd)
_binary([operator.sub, operator.isub], ir.IRBuilder.fsub)
_binary([operator.mul], ir.IRBuilder.fmul)
_binary([operator.truediv], ir.IRBuilder.fdiv)
_binary([operator.lt], partial(_compared, "<"))
_binary([operator.le], partial(_compared, "<="))
# The second, where the first is NaN.
_binary([np.fmin], lambda b, x, y: b.select(b.fcmp_ordered("<", x, y), x, y))
_unary(abs, "fabs")
_unary(math.sqrt, "sqrt")
_unary(math.trunc, "trunc")


def _address(context: Any, builder: Any, signature: Any, arguments: Any, lanes: Any) -> Any:
    kind, index = signature.args[:2]
    array = context.make_array(kind)(context, builder, arguments[0])
    given = zip(cgutils.unpack_tuple(builder, arguments[1]), index, strict=True)
    indices = [context.cast(builder, *each, types.intp) for each in given]
    indices += [cgutils.intp_t(0)] * (kind.ndim - len(indices))
    first = cgutils.get_item_pointer(context, builder, kind, array, indices)
    return builder.bitcast(first, context.get_value_type(lanes).as_pointer())


@intrinsic(prefer_literal=True)  # type: ignore[untyped-decorator]
def load(_: Any, array: Any, index: Any, count: Any) -> Any:
    """`count` numbers from the tuple `index` on. The count is a constant."""
    if array.layout != "C" or not isinstance(count, types.IntegerLiteral):
        return None
    lanes = _LanesType(array.dtype, count.literal_value)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments, lanes), align=1)

    return lanes(array, index, count), generate


@intrinsic  # type: ignore[untyped-decorator]
def store(_: Any, array: Any, index: Any, lanes: Any) -> Any:
    if array.layout != "C" or array.dtype != lanes.dtype:
        return None

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = _address(context, builder, signature, arguments, lanes)
        builder.store(arguments[2], address, align=1)

    return types.void(array, index, lanes), generate


@intrinsic(prefer_literal=True)  # type: ignore[untyped-decorator]
def zeros(_: Any, like: Any, count: Any) -> Any:
    """Of the same type as the array `like`."""
    if not isinstance(count, types.IntegerLiteral):
        return None
    lanes = _LanesType(like.dtype, count.literal_value)
    return lanes(like, count), lambda context, *_: context.get_constant_null(lanes)


@intrinsic  # type: ignore[untyped-decorator]
def outer(_: Any, left: Any, right: Any) -> Any:
    """Each of the left lanes times all the right ones, row after row."""
    wide = _LanesType(left.dtype, left.count * right.count)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        rows = _shuffled(builder, arguments[0], [k // right.count for k in range(wide.count)])
        return builder.fmul(rows, _widened(context, builder, arguments[1], right, wide))

    return wide(left, right), generate


@intrinsic  # type: ignore[untyped-decorator]
def whole_sum(_: Any, lanes: Any) -> Any:
    """The sum of whole numbers, which is the same in any order."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        number = arguments[0].type.element
        sum_of = "vector.reduce.fadd", number, number(-0.0), arguments[0]
        return _called(builder, *sum_of, fastmath=("reassoc",))

    return lanes.dtype(lanes), generate


@intrinsic  # type: ignore[untyped-decorator]
def as_bits(_: Any, lanes: Any) -> Any:
    """A word with a 1 for each lane that is not 0, from the lowest bit up."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        flags = builder.fcmp_ordered("!=", arguments[0], arguments[0].type(None))
        return builder.zext(builder.bitcast(flags, ir.IntType(lanes.count)), ir.IntType(64))

    return types.uint64(lanes), generate


@intrinsic  # type: ignore[untyped-decorator]
def _split(_: Any, lanes: Any) -> Any:
    """Doubles as powers of 2, and factors near 1. A factor is NaN if there is no such form."""
    both = types.UniTuple(lanes, 2)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (x,), words = arguments, ir.VectorType(ir.IntType(64), lanes.count)
        bits = builder.bitcast(x, words)
        powers = builder.ashr(builder.sub(bits, words(_ROOT_HALF_BITS)), words(52))
        factors = builder.bitcast(builder.sub(bits, builder.shl(powers, words(52))), x.type)
        above = builder.fcmp_ordered(">", x, x.type(0.0))
        has_one = builder.and_(above, builder.fcmp_ordered("<", x, x.type(math.inf)))
        factors = builder.select(has_one, factors, x.type(math.nan))
        return context.make_tuple(builder, both, [builder.sitofp(powers, x.type), factors])

    return both(lanes), generate


@compiled_inline
def log(doubles: Lanes) -> Lanes:
    """By the series of artanh, good to the last digit or two. It is NaN where it is not finite."""
    powers, factors = _split(doubles)
    ratios = (factors - 1) / (factors + 1)
    total = ratios * 0
    for weight in _LOG_SERIES:
        total = total * (ratios * ratios) + weight
    return powers * math.log(2) + total * ratios
