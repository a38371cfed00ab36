"""Numbers as people and spreadsheets write them."""

import math
import re
import unicodedata
from collections.abc import Iterable

_SIGNS = str.maketrans("−–’", "--'")
_PLAIN = re.compile(r"[+-]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][+-]?[0-9]+)?")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([ ',.])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)([.,])[0-9]+)?")
_EITHER_WAY = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
# As a program writes one. A code such as 007, +44123 or a longer one would lose something.
_AS_PRINTED = re.compile(r"-?(0|[1-9][0-9]{0,17})(\.[0-9]+)?([eE][+-][0-9]{2,3})?")


def parse_number(text: str, decimal: str | None = None) -> float:
    """Read a finite number, or raise ValueError with the cause.

    "1,250" may be either of two numbers. `decimal`, the mark that its neighbours use, settles it.
    """
    tidy = plain_signs(text).strip().removeprefix("'")
    if not tidy:
        raise ValueError("the cell is empty")
    if either := _EITHER_WAY.fullmatch(tidy):
        return _settled(tidy, either[1], decimal)
    if grouped := _GROUPED.fullmatch(tidy):
        tidy = tidy.replace(grouped[1], "")
    if not _PLAIN.fullmatch(tidy) or math.isinf(value := float(tidy.replace(",", "."))):
        raise ValueError(f"{text[:40]!r} is not a number")
    return value


def _settled(text: str, mark: str, decimal: str | None) -> float:
    fraction, whole = text.replace(",", "."), text.replace(mark, "")
    if mark == (decimal or "."):
        return float(fraction)
    if decimal == ".":
        return float(whole)
    raise ValueError(
        f"{text!r} could be {float(fraction):g} or {whole}; "
        "use one decimal mark throughout, and no thousands separator"
    )


def plain_signs(text: str) -> str:
    """Turn typographic minus signs, fixed spaces and full-width digits into ASCII."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text).translate(_SIGNS)


def is_number(text: str) -> bool:
    tidy = plain_signs(text)
    return bool(_PLAIN.fullmatch(tidy) or _GROUPED.fullmatch(tidy))


def are_numbers(texts: Iterable[str]) -> bool:
    """Whether a column holds numbers beyond doubt, and nothing else but blanks."""
    filled = [text for text in texts if text]
    return bool(filled) and all(map(_AS_PRINTED.fullmatch, filled))


def is_doubtful(text: str) -> bool:
    """Whether the text's one mark may be a decimal mark or a thousands separator."""
    return _EITHER_WAY.fullmatch(text) is not None


def decimal_mark(texts: Iterable[str], otherwise: str | None = None) -> str | None:
    """The one mark that the texts use beyond doubt; `otherwise` if they use none; None if both."""
    marks = set()
    for text in map(plain_signs, texts):
        if is_doubtful(text):
            continue
        if grouped := _GROUPED.fullmatch(text):
            marks.add(grouped[2] or {",": ".", ".": ","}.get(grouped[1], ""))
        elif plain := _PLAIN.fullmatch(text):
            marks.add(plain[1].strip("0123456789"))
    marks.discard("")
    return otherwise if not marks else marks.pop() if len(marks) == 1 else None
