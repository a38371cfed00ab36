"""A timetable as one run of bytes, so that its many arrays do not crowd a MATLAB workspace.

The bytes are a zlib stream. It holds a line of JSON, and then each array that the line lists.
"""

import json
import zlib
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from matrixbuild.common.decoding import refusing_damage
from matrixbuild.common.files import MEGABYTE
from matrixbuild.errors import InputError

if TYPE_CHECKING:
    from matrixbuild.modes.transit.timetable import Timetable

MAX_UNPACKED_BYTES = 1_000 * MEGABYTE
_DAMAGED = "the timetable is damaged"


def packed(timetable: "Timetable") -> NDArray[np.uint8]:
    arrays, about = timetable.to_stored()
    listed = {name: [array.dtype.str, len(array)] for name, array in arrays.items()}
    head = json.dumps({"about": about, "arrays": listed}).encode() + b"\n"
    content = b"".join([head, *(array.tobytes() for array in arrays.values())])
    if len(content) > MAX_UNPACKED_BYTES:
        raise InputError(
            f"the timetable takes more than {MAX_UNPACKED_BYTES // MEGABYTE:,} MB; "
            "keep fewer `dates`"
        )
    return np.frombuffer(zlib.compress(content, level=1), np.uint8)


def unpacked(stored: NDArray[Any], places: int) -> "Timetable":
    from matrixbuild.modes.transit.timetable import Timetable

    with refusing_damage(_DAMAGED):
        stream = zlib.decompressobj()
        content = stream.decompress(stored.astype(np.uint8).tobytes(), MAX_UNPACKED_BYTES)
        if not stream.eof:
            raise InputError(f"{_DAMAGED}: it is cut short or too large")
        offset = content.index(b"\n") + 1
        head, arrays = json.loads(content[:offset]), {}
        for name, (dtype, length) in head["arrays"].items():
            arrays[name] = np.frombuffer(content, dtype, length, offset)
            offset += arrays[name].nbytes
        about = head["about"]
    return Timetable.from_stored(arrays, about, places=places)
