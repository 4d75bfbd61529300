import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mai.readers.records.byte_coder import ByteCoder


def coded(coder, cells, skipped=0):
    column = coder.code(pa.array([b"x"] * skipped + cells, pa.binary()).slice(skipped))
    return [column.distinct[at] for at in column.index], column


def latin(cell):
    return cell.decode("latin-1")


@given(st.lists(st.lists(st.binary(max_size=9), max_size=6), max_size=5), st.integers(0, 2))
def test_every_cell_comes_back_as_it_was(batches, skipped):
    coder = ByteCoder(latin)
    for cells in batches * 2:
        assert coded(coder, cells, skipped)[0] == list(map(latin, cells))


@pytest.mark.parametrize(
    "cells", [[b"", b"\0"], [b"1", b"1\0"], [b"12345678", b"123456789"], [b"\xff" * 8, b""]]
)
def test_cells_that_would_make_the_same_integer_stay_apart(cells):
    assert coded(ByteCoder(latin), cells)[0] == list(map(latin, cells))


def test_cells_that_share_a_slot_stay_apart():
    random, coder = np.random.default_rng(0), ByteCoder(latin)
    pool = [b"%d" % number for number in random.integers(0, 10**8, 5000)]  # about 190 pairs share one
    for _ in range(4):
        cells = [pool[at] for at in random.integers(0, len(pool), 8000)]
        assert coded(coder, cells)[0] == list(map(latin, cells))


def test_peoples_numbers_are_not_kept_without_end():
    coder = ByteCoder(latin)
    for start in range(0, 40_000, 8000):
        _, column = coded(coder, [b"%d" % number for number in range(start, start + 8000)])
    assert len(column.distinct) == 8000


def test_more_cells_than_a_slot_can_number_stay_apart():
    coder, cells = ByteCoder(latin), [b"%d" % number for number in range(70_000)]
    for _ in range(2):
        assert coded(coder, cells)[0] == list(map(latin, cells))
