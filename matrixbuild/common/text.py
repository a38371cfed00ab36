"""Comparing, suggesting and safely passing on text that users typed."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Sequence

# Letters that have no decomposition into a base letter and an accent.
_PLAIN_LETTERS = str.maketrans(
    {"ı": "i", "ø": "o", "ł": "l", "đ": "d", "æ": "ae", "œ": "oe", "’": "'"}
)
# Thai, Japanese, Chinese and Korean, which need no spaces between words, as a regex set.
UNSPACED = "\u0e00-\u0e7f\u3005\u3040-\u30fa\u30fc-\u30ff\u3400-\u9fff\uac00-\ud7a3"
_LONGEST_SHOWN = 200
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def fold(text: str) -> str:
    """Drop case, accents and extra spaces, so that "TOPKAPI" equals "Topkapı"."""
    if text.isascii():
        return " ".join(text.lower().split())
    letters = unicodedata.normalize("NFKD", text.casefold())
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(bare.casefold().translate(_PLAIN_LETTERS).split())


def letters_of(text: str) -> str:
    """Folded, but with Korean's syllables whole."""
    return unicodedata.normalize("NFC", fold(text))


def folded_words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", fold(text))


def suggestion(typed: str, known: Iterable[str]) -> str:
    """Return "; did you mean 'x'?" for the nearest known word, or nothing if none is near."""
    if len(typed) > _LONGEST_SHOWN:
        return ""
    by_folded = {fold(word): word for word in known}
    nearest = difflib.get_close_matches(fold(typed), by_folded, n=1, cutoff=0.6)
    if not nearest and fold(typed):
        nearest = [word for word in by_folded if fold(typed) in word][:1]
    return f"; did you mean {by_folded[nearest[0]]!r}?" if nearest else ""


def shortened(text: str) -> str:
    """What a message repeats of a value, which may be megabytes long."""
    return text if len(text) <= _LONGEST_SHOWN else f"{text[:_LONGEST_SHOWN]}..."


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def listing(items: Sequence[str], most: int = 5, joiner: str = ", ") -> str:
    """Join the first few items and count the rest."""
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return joiner.join(items[:most]) + rest


def csv_text(text: str) -> str:
    """Stop a spreadsheet from running a CSV cell as a formula."""
    return f"'{text}" if text.lstrip(" ").startswith(_FORMULA_STARTS) else text


def printable(text: str) -> str:
    """Replace control characters, which could steer a terminal."""
    return "".join(
        "\N{REPLACEMENT CHARACTER}"
        if unicodedata.category(letter) in ("Cc", "Cs") and letter != "\n"
        else letter
        for letter in text
    )
