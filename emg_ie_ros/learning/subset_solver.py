"""Many small positive definite systems at once, several times quicker than LAPACK one by one."""

import numpy as np

from emg_ie_ros.compiled import compiled, compiled_in_place
from emg_ie_ros.conventions import Floats, Ints


@compiled
def solve_on_subsets(matrix: Floats, vector: Floats, subsets: Ints) -> Floats:
    """For each row of `subsets`, solve the system on those indices alone. The rest stays 0.

    The systems lie side by side in the last axis, so that the elimination vectorises across them.
    """
    systems, size = subsets.shape
    rows = _gathered(matrix, vector, subsets)
    scaled = np.empty((size, systems))
    for a in range(size):
        for b in range(a):
            for k in range(systems):
                scaled[b, k] = rows[a, b, k] / rows[b, b, k]
        for below in range(a, size + 1):
            _subtract_products(rows[below], scaled, a)
    result = np.zeros((systems, len(vector)))
    for a in range(size - 1, -1, -1):
        for k in range(systems):
            total = rows[size, a, k]
            for below in range(a + 1, size):
                total -= rows[below, a, k] * result[k, subsets[k, below]]
            result[k, subsets[k, a]] = total / rows[a, a, k]
    return result


@compiled
def _gathered(matrix: Floats, vector: Floats, subsets: Ints) -> Floats:
    systems, size = subsets.shape
    # The right-hand side is one more row, which the elimination carries along.
    rows = np.empty((size + 1, size, systems))
    for a in range(size):
        for k in range(systems):
            rows[size, a, k] = vector[subsets[k, a]]
        for b in range(a + 1):
            for k in range(systems):
                rows[a, b, k] = matrix[subsets[k, a], subsets[k, b]]
    return rows


@compiled_in_place
def _subtract_products(row: Floats, scaled: Floats, column: int) -> None:
    target = row[column]
    for b in range(column):
        left, right = row[b], scaled[b]
        for k in range(len(target)):
            target[k] -= left[k] * right[k]
