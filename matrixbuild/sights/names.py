"""Whether one name is made from another, as a stop's or a visitor centre's is from its sight's."""

from functools import lru_cache

from matrixbuild.attributes.cells import word_set
from matrixbuild.common.text import folded_words

_SMALL_WORDS = word_set("the of and a de du des la le les l d di del della da do der die das van s")


@lru_cache(maxsize=100_000)
def words_of(name: str) -> frozenset[str]:
    return frozenset(folded_words(name)) - _SMALL_WORDS


def is_named_after(name: str, other: str) -> bool:
    return bool(words_of(other)) and words_of(other) <= words_of(name)


def likeness(name: str, other: str) -> float:
    """The share of their words that they have in common."""
    ours, theirs = words_of(name), words_of(other)
    return len(ours & theirs) / max(len(ours | theirs), 1)
