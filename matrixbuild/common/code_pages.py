"""Which legacy code page a file is in, judged by the words that each would make of it.

General detectors need pages of prose. A place list has a few names, and the Turkish and Western
code pages differ in six letters only: ĞİŞğış against Icelandic's ÐÝÞðýþ.
"""

import re
import unicodedata
from itertools import pairwise

_USUAL = ("cp1252", "cp1254")
_OTHERS = ("cp1250", "cp1251", "cp1253", "cp1257", "mac-roman", "cp850", "cp857")
_SAMPLE_BYTES, _SAMPLE_WORDS = 2_000_000, 500

# Spellings that no language of the code page has, and that a wrong code page produces.
_NOT_WESTERN = r"[ìù][a-z]|è[aeiou]|ñ[b-df-hj-np-tv-xz]|iæ$|ø[íá]|[íáý].*ø"
_NOT_ICELANDIC = r"[çüâîûcqwz]|^ð|^ý|ý$|.þ|þ$|þ[^aeiouyáéíóúýæöjrv]|[aeiouyö]ý|ý[aeiouy]|[aeoö]y.*ý"
_NOT_TURKISH = r"[áéíóúæøåšž]|^ğ|[^aeıioöuüâîû]ğ|ğ$(?<![aeıiuü]ğ)|şj|şr|[^aeıioöuüâîû]{4}"
_MISSPELT = {
    "cp1252": re.compile(rf"{_NOT_WESTERN}|^(?=.*[ðýþ]).*?(?:{_NOT_ICELANDIC})"),
    "cp1254": re.compile(rf"{_NOT_WESTERN}|^(?=.*[ğış]).*?(?:{_NOT_TURKISH})"),
}
# Signs that stand next to letters in honest text, and those that may also stand between them.
_BESIDE_LETTERS, _BETWEEN_LETTERS = "¡¿«»“”„‚‹›°ºª²®©™€•", "’‘´·–—…\xa0\xad"
_SIGNS_OF = {
    "cp1252": re.compile("[áíóúæ]"),
    "cp1254": re.compile(r"[çü]|köy|paşa|saray|\b(?:enlem|boylam|isim|camii?|kulesi|istanbul)\b"),
}


def likely_code_pages(content: bytes) -> list[str]:
    """The code pages that fit best, one for each different reading; none if all fit badly."""
    found = re.findall(rb"[A-Za-z\x80-\xff]+", content[:_SAMPLE_BYTES])
    words = [word[:60] for word in dict.fromkeys(found) if not word.isascii()][:_SAMPLE_WORDS]
    readings: dict[str, str] = {}
    letters = bytes(byte for byte in range(128, 256) if byte in content)
    for page in (*_USUAL, *_OTHERS):
        if "\ufffd" not in (reading := letters.decode(page, "replace")):
            readings.setdefault(reading, page)
    oddities = {
        page: sum(_is_odd(word.decode(page), page) for word in words) for page in readings.values()
    }
    fewest = min(oddities.values())
    # Among many words, a stray foreign one is no reason to leave the usual code pages.
    usual = {page: oddities[page] for page in _USUAL if page in oddities}
    if usual and min(usual.values()) <= min(fewest + len(words) // 10, len(words) // 2):
        best = [page for page in usual if usual[page] == min(usual.values())]
        return _with_signs(best, content) or best
    return [page for page in oddities if oddities[page] == fewest <= len(words) // 2]


def _with_signs(pages: list[str], content: bytes) -> list[str]:
    sample = content[:_SAMPLE_BYTES]
    return [page for page in pages if _SIGNS_OF[page].search(sample.decode(page).lower())]


def _is_odd(word: str, page: str) -> bool:
    parts = re.split(f"[{_BETWEEN_LETTERS}]", word)
    return any(_is_odd_part(part.strip(_BESIDE_LETTERS), page) for part in parts)


def _is_odd_part(word: str, page: str) -> bool:
    if word.isascii() or len(word) == 1 or re.fullmatch("[A-Za-z°º]+", word):
        return False
    if not word.isalpha() or "ƒ" in word or "ˆ" in word:
        return True
    scripts = {unicodedata.name(letter).split()[0] for letter in word}
    if len(scripts) > 1 or (scripts == {"LATIN"} and re.fullmatch("[^A-Za-z]{4,}", word)):
        return True
    if any(a.islower() and b.isupper() and not (a + b).isascii() for a, b in pairwise(word)):
        return True
    lower = word.replace("İ", "i").lower()
    return page in _MISSPELT and _MISSPELT[page].search(lower) is not None
