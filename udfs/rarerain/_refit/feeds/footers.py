"""Parquet's footer, for joining row groups without decoding them, which neither DuckDB nor PyArrow offers.

The footer is one struct in Thrift's compact protocol. The numbers of its fields are those of parquet.thrift.
"""

from io import BytesIO
from pathlib import Path
from typing import Any

from rarerain._errors import StoreError

MAGIC = b"PAR1"

Struct = dict[int, tuple[int, Any]]
"""Each field's type and value, by its number."""

_TRUE, _FALSE, _BYTE, _I16, _I32, _I64, _DOUBLE, _BINARY, _LIST, _SET, _MAP, _STRUCT = range(1, 13)
_SCHEMA, _ROWS, _ROW_GROUPS = 2, 3, 4
_GROUP_COLUMNS, _GROUP_ROWS, _GROUP_OFFSETS, _GROUP_ORDINAL = 1, 3, (5,), 7
_CHUNK_DETAILS, _CHUNK_OFFSETS, _DETAIL_OFFSETS = 3, (2,), (9, 10, 11)
# Page indexes and Bloom filters lie outside their row groups, and readers can do without them.
_CHUNK_INDEXES, _DETAIL_FILTERS = (4, 5, 6, 7), (14, 15)


def read_footer(path: Path) -> tuple[Struct, int]:
    """The footer, and the byte at which it starts."""
    with path.open("rb") as file:
        end = file.seek(-8, 2)
        start = file.seek(end - int.from_bytes(file.read(4), "little"))
        return _read(BytesIO(file.read(end - start)), _STRUCT), start


def row_groups(footer: Struct, like: Struct) -> list[Struct]:
    """Those that a footer lists. It raises unless the file has the same columns as the one it is `like`."""
    if footer[_SCHEMA] != like[_SCHEMA]:
        raise StoreError("The parts of a Parquet feed do not match. Delete the folder feeds, and refit.")
    return footer[_ROW_GROUPS][1][1]


def move(group: Struct, by_bytes: int) -> None:
    """Shift a row group's offsets in place, for a new position in a file, and drop what points outside it."""
    _shift(group, _GROUP_OFFSETS, by_bytes, dropping=(_GROUP_ORDINAL,))
    for chunk in group[_GROUP_COLUMNS][1][1]:
        _shift(chunk, _CHUNK_OFFSETS, by_bytes, dropping=_CHUNK_INDEXES)
        _shift(chunk[_CHUNK_DETAILS][1], _DETAIL_OFFSETS, by_bytes, dropping=_DETAIL_FILTERS)


def ending(like: Struct, groups: list[Struct]) -> bytes:
    """All that follows the row groups of a file with the same columns."""
    rows, out = sum(group[_GROUP_ROWS][1] for group in groups), bytearray()
    _write(out, _STRUCT, like | {_ROWS: (_I64, rows), _ROW_GROUPS: (_LIST, (_STRUCT, groups))})
    return bytes(out) + len(out).to_bytes(4, "little") + MAGIC


def _shift(struct: Struct, offsets: tuple[int, ...], by_bytes: int, dropping: tuple[int, ...]) -> None:
    for number in offsets:
        if struct.get(number, (_I64, 0))[1]:  # 0 stands for none.
            struct[number] = _I64, struct[number][1] + by_bytes
    for number in dropping:
        struct.pop(number, None)


def _read(source: BytesIO, kind: int) -> Any:
    if kind in (_I16, _I32, _I64):
        zigzag = _read_varint(source)
        return zigzag >> 1 ^ -(zigzag & 1)
    if kind == _BINARY:
        return source.read(_read_varint(source))
    if kind == _STRUCT:
        struct, number = {}, 0
        while head := source.read(1)[0]:
            number, own = number + (head >> 4) if head >> 4 else _read(source, _I16), head & 15
            struct[number] = own, None if own in (_TRUE, _FALSE) else _read(source, own)
        return struct
    if kind in (_LIST, _SET):
        head = source.read(1)[0]
        count = _read_varint(source) if head >> 4 == 15 else head >> 4
        return head & 15, [_read(source, head & 15) for _ in range(count)]
    return source.read({_TRUE: 1, _FALSE: 1, _BYTE: 1, _DOUBLE: 8}[kind])


def _write(out: bytearray, kind: int, value: Any) -> None:
    if kind in (_I16, _I32, _I64):
        _write_varint(out, value << 1 ^ value >> 63)
    elif kind == _STRUCT:
        last = 0
        for number, (own, content) in value.items():
            step, last = number - last, number
            out.append(step << 4 | own if 0 < step < 16 else own)
            if not 0 < step < 16:
                _write(out, _I16, number)
            if content is not None:
                _write(out, own, content)
        out.append(0)
    elif kind in (_LIST, _SET):
        own, items = value
        out.append(min(len(items), 15) << 4 | own)
        if len(items) >= 15:
            _write_varint(out, len(items))
        for item in items:
            _write(out, own, item)
    else:
        if kind == _BINARY:
            _write_varint(out, len(value))
        out += value


def _read_varint(source: BytesIO) -> int:
    value = shift = 0
    while (byte := source.read(1)[0]) & 128:
        value, shift = value | (byte & 127) << shift, shift + 7
    return value | byte << shift


def _write_varint(out: bytearray, value: int) -> None:
    while value > 127:
        out.append(value & 127 | 128)
        value >>= 7
    out.append(value)
