import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from emg_ie_ros.learning.projection import by_columns, project


@given(st.integers(0, 70), st.integers(1, 40), st.integers(0, 99))
def test_every_shape_is_summed_in_the_one_order_and_nothing_else_is_written(outputs, width, seed):
    random = np.random.default_rng(seed)
    matrix = random.normal(size=(outputs, width)).astype(np.float32)
    vector = random.normal(size=width).astype(np.float32)
    products, expected = list((matrix * vector).T), np.zeros(outputs, np.float32)
    while len(products) >= 4:
        a, b, c, d, *products = products
        expected += (a + b) + (c + d)
    expected = sum(products, expected)

    out = np.full(outputs + 20, 7, np.float32)
    project(by_columns(matrix), vector, out)
    assert out.tolist() == [*expected.tolist(), *[7] * 20]
