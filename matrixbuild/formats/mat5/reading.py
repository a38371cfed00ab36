"""Reading numbers, text and cells of text from MATLAB's level 5 files (-v6 and -v7).

`scipy.io.loadmat` trusts the sizes and type codes in a file, so that a damaged one can crash
the interpreter or exhaust memory. This checks each of them first, and imports in no time.
"""

import math
import struct
import zlib
from collections.abc import Callable, Collection
from enum import IntEnum
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from matrixbuild.common.decoding import refusing_damage
from matrixbuild.common.files import MEGABYTE, require_file
from matrixbuild.dataset import MAX_PLACES
from matrixbuild.errors import InputError, naming
from matrixbuild.formats.variables import MAX_TEXT_BYTES, Variables, check_shape

MAX_BYTES = 10_000 * MEGABYTE
DESCRIPTION_BYTES = 116
LOGICAL, COMPLEX = 0x200, 0x800


class Element(IntEnum):
    INT8 = 1
    UINT8 = 2
    INT32 = 5
    UINT32 = 6
    DOUBLE = 9
    ARRAY = 14
    COMPRESSED = 15
    UTF16 = 17
    UTF32 = 18


class ArrayClass(IntEnum):
    CELL = 1
    CHAR = 4
    DOUBLE = 6
    UINT8 = 9
    UINT64 = 15


_DTYPES = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}
_ENCODINGS = {1: "utf-8", 2: "utf-8", 4: "utf-16-le", 16: "utf-8", 17: "utf-16-le", 18: "utf-32-le"}
_MAX_LABEL_BYTES = 256

Read = Callable[[int], bytes]


def read_mat5(path: Path, wanted: Collection[str]) -> Variables:
    """The variables named in `wanted` that the file has. Others are skipped unread."""
    require_file(path, MAX_BYTES)
    variables: dict[str, NDArray[Any]] = {}
    with naming(path), refusing_damage("the file is damaged"), path.open("rb") as file:
        if file.read(128)[124:] != b"\x00\x01IM":
            raise InputError("damaged, or not a level 5 .mat file; in MATLAB, save it with -v7")
        while tag := file.read(8):
            kind, size = struct.unpack("<II", tag)
            end = file.tell() + size
            if kind not in (Element.ARRAY, Element.COMPRESSED) or end > path.stat().st_size:
                raise InputError("the file is damaged or cut short")
            read = (_plain if kind == Element.ARRAY else _inflating)(file, end)
            name, flags, shape = _read_head(read)
            if name in wanted:
                _check_side(name, shape, variables)
                variables[name] = _read_content(read, name, flags, shape)
                read(8)  # Reaches the checksum of a compressed variable.
            file.seek(end)
    return variables


def _check_side(name: str, shape: tuple[int, ...], earlier: Variables) -> None:
    if "ids" in earlier and min(shape) > max(earlier["ids"].size, 3):
        raise InputError(f"{name} declares a size of {shape}, for {earlier['ids'].size} places")


def _plain(file: BinaryIO, end: int) -> Read:
    # `read` takes memory for all that it is asked for, however little the file has left.
    return lambda size: file.read(min(size, end - file.tell()))


def _inflating(file: BinaryIO, end: int) -> Read:
    stream = zlib.decompressobj()

    def read(size: int) -> bytes:
        parts = []
        while size and not stream.eof:
            packed = stream.unconsumed_tail or file.read(min(MEGABYTE, end - file.tell()))
            parts.append(stream.decompress(packed, size))
            size -= len(parts[-1])
            if not packed and not parts[-1]:
                break
        return b"".join(parts)

    read(8)  # The tag of the array inside.
    return read


def _read_element(read: Read, max_bytes: int) -> tuple[int, bytes]:
    tag = read(8)
    kind, size = struct.unpack("<II", tag)
    if packed_size := kind >> 16:
        return kind & 0xFFFF, tag[4 : 4 + packed_size]
    if size > max_bytes or len(content := read(size)) != size:
        raise InputError("the file is damaged: a variable is not of the size that it declares")
    read(-size % 8)
    return kind, content


def _read_head(read: Read) -> tuple[str, int, tuple[int, ...]]:
    flags, sides, name = (_read_element(read, _MAX_LABEL_BYTES)[1] for _ in range(3))
    shape = tuple(int.from_bytes(sides[at : at + 4], "little") for at in range(0, len(sides), 4))
    return name.decode("latin-1"), int.from_bytes(flags[:4], "little"), shape


def _read_content(read: Read, name: str, flags: int, shape: tuple[int, ...]) -> NDArray[Any]:
    array_class = flags & 0xFF
    if array_class == ArrayClass.CHAR:
        return np.array(_read_text(read, name, shape, MAX_TEXT_BYTES), dtype=object)
    check_shape(name, shape)
    count = math.prod(shape)
    if array_class == ArrayClass.CELL and count <= MAX_PLACES:
        return np.array([_read_cell(read, name) for _ in range(count)], dtype=object)
    if not ArrayClass.DOUBLE <= array_class <= ArrayClass.UINT64 or flags & COMPLEX:
        raise InputError(f"{name} is neither a full matrix of real numbers nor text")
    kind, content = _read_element(read, 8 * count)
    matrix = np.frombuffer(content, f"<{_DTYPES[kind]}").reshape(shape, order="F")
    return np.ascontiguousarray(matrix)


def _read_cell(read: Read, name: str) -> str:
    if read(8) == struct.pack("<II", Element.ARRAY, 0):
        return ""
    _, flags, shape = _read_head(read)
    if flags & 0xFF != ArrayClass.CHAR:
        raise InputError(f"every cell of {name} must be text")
    return _read_text(read, name, shape, MAX_TEXT_BYTES // MAX_PLACES)


def _read_text(read: Read, name: str, shape: tuple[int, ...], max_bytes: int) -> str:
    if shape[0] > 1:
        raise InputError(f"{name} has several rows of characters; make it a cell array (cellstr)")
    kind, content = _read_element(read, max_bytes)
    return content.decode(_ENCODINGS[kind])
