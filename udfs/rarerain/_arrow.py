"""Between DuckDB's Arrow batches and NumPy, where NaN stands for NULL."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from itertools import pairwise
from typing import Any, Protocol

import numpy as np
import pyarrow as pa

from rarerain._errors import ArgumentError
from rarerain._statistics.arrays import Floats, Ints
from rarerain._status import LABELS

Columns = Mapping[str, Any]

_NUMBER_TYPES = {"double": np.float64, "float": np.float32, "integer": np.int32, "bigint": np.int64}
_ARROW_TYPES = {
    "varchar": pa.string(),
    "boolean": pa.bool_(),
    "date": pa.date32(),
    "timestamp": pa.timestamp("us"),
}


class Declared(Protocol):
    """What a SQL function has declared of its result. `_sql_functions.catalogue.Function` is one."""

    @property
    def home(self) -> str:
        """The function's name, for messages."""

    @property
    def columns(self) -> Mapping[str, str]:
        """The SQL type of each column, in order."""

    @property
    def required(self) -> Set[str]:
        """The columns that it must always give. The others are NULL if it leaves them out."""


def floats(column: pa.Array) -> Floats:
    """A writable copy: numba would compile each kernel again for Arrow's read-only memory."""
    return read_only_floats(column).copy()


def read_only_floats(column: pa.Array) -> Floats:
    """Arrow's own memory, unless there are NULLs to fill in."""
    column = whole(column)
    values = (
        np.frombuffer(column.buffers()[1], np.float64, len(column), 8 * column.offset) if len(column) else np.empty(0)
    )
    if column.null_count:
        bits = np.unpackbits(np.frombuffer(column.buffers()[0], np.uint8), bitorder="little")
        values = np.where(bits[column.offset : column.offset + len(column)], values, np.nan)
    values.flags.writeable = False
    return values


def argument(column: pa.Array, name: str) -> Floats:
    """A batch of a numeric argument, with NaN for NULL. A real NaN is refused, since it would pass for NULL."""
    values = floats(column)
    if np.count_nonzero(np.isnan(values)) > column.null_count:
        raise ArgumentError(f"{name} must be a number or NULL, not NaN.")
    return values


def lists(column: pa.Array) -> tuple[pa.Array, Ints]:
    """The elements of all lists, and where each list starts. A NULL list is an empty one."""
    column = whole(column)
    width = np.int64 if pa.types.is_large_list(column.type) else np.int32
    offsets = np.frombuffer(column.buffers()[1], width)[column.offset : column.offset + len(column) + 1]
    return column.values, offsets.astype(np.int64)


def groups_of(column: pa.Array, width: int, in_order: bool = True) -> Iterator[Floats]:
    """Each list of `width` numbers a row, as a table, sorted by default. Rows that are not finite are left out."""
    rows, offsets = lists(column)
    values, starts = lists(rows)
    table, is_whole = np.full((len(rows), width), np.nan), np.diff(starts) == width
    table[is_whole] = floats(values)[starts[:-1][is_whole, None] + np.arange(width)]
    for first, last in pairwise(offsets):
        group = table[first:last][np.isfinite(table[first:last]).all(axis=1)]
        yield group[np.lexsort(group.T[::-1])] if in_order else group


def by_row(rows: Iterable[Mapping[str, Any]]) -> Columns:
    """Columns of numbers from rows, any of which may leave some out."""
    listed = list(rows)
    return {
        name: np.array([row.get(name, np.nan) for row in listed]) for name in {name for row in listed for name in row}
    }


def whole(column: pa.Array) -> pa.Array:
    """A column as one array, which is copied only if it came in several chunks."""
    if isinstance(column, pa.ChunkedArray):
        return column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()
    return column


def alike_rows(*columns: pa.Array) -> Iterator[tuple[tuple[Any, ...], Ints]]:
    """Each distinct combination of the columns' values, with the rows that have it."""
    distinct = [column.unique() for column in columns]
    if all(len(values) == 1 for values in distinct):
        yield tuple(values[0].as_py() for values in distinct), np.arange(len(columns[0]))
        return
    groups: dict[tuple[Any, ...], list[int]] = {}
    for row, key in enumerate(zip(*(column.to_pylist() for column in columns), strict=True)):
        groups.setdefault(key, []).append(row)
    for key, members in groups.items():
        yield key, np.array(members)


def without(columns: Columns, *names: str) -> Columns:
    """The columns less the named ones, which are working values that SQL does not show."""
    return {name: values for name, values in columns.items() if name not in names}


def struct(columns: Columns, declared: Declared) -> pa.StructArray:
    """A function's result as one struct for each row. With no columns at all there are no rows.

    A column that is not declared, or a required one that is left out, is a fault in the function and raises
    `TypeError`. Otherwise a misspelt name would pass as a column of NULL.
    """
    length, types = len(next(iter(columns.values()), [])), declared.columns
    if unknown := columns.keys() - types.keys():
        raise TypeError(f"{declared.home} gave columns that it does not declare: {', '.join(sorted(unknown))}.")
    if length and (absent := declared.required - columns.keys()):
        raise TypeError(f"{declared.home} left out columns that it must give: {', '.join(sorted(absent))}.")
    arrays = [
        to_arrow(columns[name] if name in columns else np.full(length, np.nan), kind) for name, kind in types.items()
    ]
    return pa.StructArray.from_arrays(arrays, list(types))


def table(columns: Columns, kind: str) -> pa.Table:
    """A table whose columns all have one SQL type."""
    return pa.Table.from_arrays([to_arrow(values, kind) for values in columns.values()], list(columns))


def tables(function: Callable[..., Columns], batch: tuple[pa.Array, ...], declared: Declared) -> pa.ListArray:
    """Call a table function for each row of arguments, and give each call's rows as one list."""
    others = list(map(whole, batch[1:]))
    parts = [
        struct(function(*(column.slice(row, 1) for column in others), **json.loads(named)), declared)
        for row, named in enumerate(batch[0].to_pylist())
    ]
    offsets = np.cumsum([0, *map(len, parts)])
    return pa.ListArray.from_arrays(to_arrow(offsets, "integer"), pa.concat_arrays(parts))


def gathered(parts: Iterable[tuple[Ints, Columns]], count: int, declared: Declared) -> pa.ListArray:
    """For each of `count` rows, a list of the results that name it. One value stands for a whole column of a part."""
    owners, structs = [], []
    for rows, columns in parts:
        owners.append(rows)
        whole_columns = {name: np.full(len(rows), one) if np.isscalar(one) else one for name, one in columns.items()}
        structs.append(struct(whole_columns, declared))
    owner, found = np.concatenate(owners), pa.concat_arrays(structs) if len(structs) > 1 else structs[0]
    if (np.diff(owner) < 0).any():
        found = found.take(to_arrow(np.argsort(owner, kind="stable"), "integer"))
    return pa.ListArray.from_arrays(
        to_arrow(np.append(0, np.bincount(owner, minlength=count).cumsum()), "integer"), found
    )


def to_arrow(values: Any, kind: str) -> pa.Array:
    """No result is NaN or infinite: both become NULL. Whole numbers in a text column are statuses.

    Arrays are built from buffers, since `pa.array` would import pandas, which takes longer than most queries.
    """
    if kind == "double[]" and isinstance(values, list):  # Lists of any length, or None.
        return pa.array(values, pa.list_(pa.float64()))
    if kind == "double[]":
        offsets = np.arange(len(values) + 1) * values.shape[1]
        return pa.ListArray.from_arrays(to_arrow(offsets, "integer"), to_arrow(values.ravel(), "double"))
    if kind in _NUMBER_TYPES or kind == "boolean":
        values = np.asarray(values, np.float64)
        valid = np.isfinite(values)
        if kind == "boolean":
            return pa.Array.from_buffers(pa.bool_(), len(values), [_bits(valid), _bits(values == 1)])
        data = np.where(valid, values, 0).astype(_NUMBER_TYPES[kind])
        return pa.Array.from_buffers(pa.from_numpy_dtype(data.dtype), len(data), [_bits(valid), pa.py_buffer(data)])
    if kind != "varchar":
        return pa.array(values if len(values) else [], _ARROW_TYPES[kind], from_pandas=True)
    if isinstance(values, np.ndarray) and values.dtype.kind == "i":
        return to_arrow(LABELS, "varchar").take(to_arrow(values, "integer"))
    if isinstance(values, np.ndarray) and len(values) > 1 and (values.dtype.kind == "f" or not values.strides[0]):
        return to_arrow(values[:1], "varchar").take(to_arrow(np.zeros(len(values)), "integer"))  # All are the same.
    texts = [value.encode() if isinstance(value, str) else None for value in values]
    offsets = np.cumsum([0, *(len(text or b"") for text in texts)], dtype=np.int32)
    buffers = [
        _bits([text is not None for text in texts]),
        pa.py_buffer(offsets),
        pa.py_buffer(b"".join(filter(None, texts))),
    ]
    return pa.Array.from_buffers(pa.string(), len(texts), buffers)


def _bits(flags: Any) -> pa.Buffer:
    return pa.py_buffer(np.packbits(np.asarray(flags, np.bool_), bitorder="little"))
