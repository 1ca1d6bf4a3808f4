"""A vector times a matrix in single precision, with every sum in a fixed order.

So the result is the same on every processor and in every compilation, which BLAS does not promise.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from emg_ie_ros.compiled import compiled_in_place
from emg_ie_ros.conventions import Singles

LANES = 16


def by_columns(matrices: Singles) -> Singles:
    """The layout that `project` takes: each matrix transposed."""
    return np.ascontiguousarray(np.swapaxes(matrices, -1, -2), np.float32)


@compiled_in_place
def project(columns: Singles, vector: Singles, out: Singles) -> None:
    """`vector @ columns`. The products are added four at a time, and then the last few singly."""
    count, whole = columns.shape[1], len(vector) - len(vector) % 4
    if count >= LANES:
        for first in range(0, count, LANES):
            _project_lanes(columns, vector, min(first, count - LANES), out)
    else:
        for j in range(count):
            out[j] = 0
            for k in range(0, whole, 4):
                v, c = vector[k:], columns[k:, j]
                out[j] += (v[0] * c[0] + v[1] * c[1]) + (v[2] * c[2] + v[3] * c[3])
    for k in range(whole, len(vector)):
        for j in range(count):
            out[j] += vector[k] * columns[k, j]


@intrinsic  # type: ignore[untyped-decorator]
def _project_lanes(_: Any, columns: Any, vector: Any, first: Any, out: Any) -> Any:
    """The narrow case above for LANES columns at once. numba would not keep sums in registers."""
    if not columns.layout == out.layout == "C":
        return None
    lanes = ir.VectorType(ir.FloatType(), LANES)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        def address(argument: int, *indices: Any) -> Any:
            kind = signature.args[argument]
            array = context.make_array(kind)(context, builder, arguments[argument])
            return cgutils.get_item_pointer(context, builder, kind, array, indices)

        def product(row: Any) -> Any:
            weights = builder.bitcast(address(0, row, arguments[2]), lanes.as_pointer())
            value = builder.insert_element(lanes(None), builder.load(address(1, row)), row.type(0))
            in_each_lane = ir.VectorType(ir.IntType(32), LANES)(None)
            values = builder.shuffle_vector(value, value, in_each_lane)
            return builder.fmul(values, builder.load(weights, align=4))

        size = context.make_array(signature.args[1])(context, builder, arguments[1]).nitems
        total, whole = cgutils.alloca_once_value(builder, lanes(None)), size.type
        with cgutils.for_range(builder, builder.udiv(size, whole(4))) as loop:
            row = builder.mul(loop.index, whole(4))
            a, b, c, d = (product(builder.add(row, whole(k))) for k in range(4))
            four = builder.fadd(builder.fadd(a, b), builder.fadd(c, d))
            builder.store(builder.fadd(builder.load(total), four), total)
        target = builder.bitcast(address(3, arguments[2]), lanes.as_pointer())
        builder.store(builder.load(total), target, align=4)

    return types.void(columns, vector, first, out), generate
