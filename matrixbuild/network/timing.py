"""From the offers of several ways to the answer for each pair of a block."""

from collections.abc import Callable, Sequence
from functools import reduce

import numpy as np

from matrixbuild.common.arrays import Floats
from matrixbuild.common.cores import on_all_cores, slices
from matrixbuild.network.offers import TileOffer, WayThere
from matrixbuild.network.percentiles import at_ranks, ranks_of
from matrixbuild.network.question import DETAILS, ROUNDING, OpenSpans, PairQuestion

# A tile of this many minutes of pairs stays near the processor's cache, whatever the window.
_TILE_CELLS, _TILE_PAIRS = 400_000, 30_000
_COST = DETAILS.index("cost")


def time_block(
    ways: Sequence[WayThere],
    shape: tuple[int, int],
    question: PairQuestion,
    spans: OpenSpans | None,
    finished: Callable[[int], object],
) -> Floats:
    """[column, origin, goal], with NaN for no way. `finished` is told of each number of pairs."""
    answers = np.empty((question.columns, *shape))
    held = question.minutes if spans else max(way.minutes_held for way in ways)
    pairs = min(_TILE_CELLS // held, _TILE_PAIRS)

    def time_goals(goals: slice) -> None:
        offerers, width = [way.towards(goals) for way in ways], goals.stop - goals.start
        for origins in slices(shape[0], pairs // width):
            offers = [offer_from(origins) for offer_from in offerers]
            if question.max_fare is not None:
                offers = [_affordable(offer, question.max_fare, question) for offer in offers]
            if spans:
                quickest = reduce(np.minimum, [offer.seconds for offer in offers])
                offers = [TileOffer(_while_open(quickest, spans, goals, question))]
            tile = answers[:, origins, goals]
            tile[: len(question.percentiles)], lower = _percentiles(offers, question)
            if question.details:
                tile[-len(DETAILS) :] = _details(offers, np.where(np.isnan(tile[0]), np.nan, lower))
        finished(shape[0] * width)

    on_all_cores(time_goals, shape[1], min(way.most_goals for way in ways))
    return answers


def _percentiles(offers: list[TileOffer], question: PairQuestion) -> tuple[Floats, Floats]:
    """Their minutes by the quickest way; and the seconds of the journey at or below the first."""
    ranks, share = ranks_of(question.percentiles, question.minutes)
    ranked = [offer.seconds for offer in offers if offer.is_ranked]
    seconds = [offer.seconds for offer in offers if not offer.is_ranked]
    if varying := [one for one in seconds if len(one) > 1]:
        ranked = [at_ranks(reduce(np.minimum, varying), ranks)]
    # What is the same all through the window changes no rank, and so need not be sorted.
    found = reduce(np.minimum, [one for one in seconds if len(one) == 1], np.full(1, np.inf))
    if ranked:
        lower, upper = np.minimum(ranked[0], found)
        with np.errstate(invalid="ignore"):
            found = lower + (upper - lower) * share[:, None, None]
    else:
        lower = upper = found
    return np.where(upper <= 60 * question.max_min + ROUNDING, found / 60, np.nan), lower[0]


def _details(offers: list[TileOffer], wanted: Floats) -> Floats:
    """Those of the first journey in the window that is the quickest and takes these seconds."""
    quickest = reduce(np.minimum, [offer.seconds for offer in offers])
    minute, details = (
        (quickest == wanted).argmax(axis=0),
        np.full((len(DETAILS), *wanted.shape), np.nan),
    )
    origin, goal = np.nonzero(~np.isnan(wanted))
    for offer in offers:
        at = minute[origin, goal] % len(offer.seconds)
        is_own = offer.seconds[at, origin, goal] == wanted[origin, goal]
        cells = at[is_own], origin[is_own], goal[is_own]
        details[:, *cells[1:]] = offer.details(cells)
        origin, goal = origin[~is_own], goal[~is_own]
    return details


def _affordable(offer: TileOffer, max_fare: float, question: PairQuestion) -> TileOffer:
    cells = np.nonzero(offer.seconds <= 60 * question.max_min + ROUNDING)
    is_within = offer.details(cells)[_COST] <= max_fare + ROUNDING
    offer.seconds[cells] = np.where(is_within, offer.seconds[cells], np.inf)
    return offer


def _while_open(seconds: Floats, spans: OpenSpans, goals: slice, question: PairQuestion) -> Floats:
    arrive = 60.0 * np.arange(question.minutes)[:, None, None] + (
        0 if question.arrives else seconds
    )
    is_open = np.zeros(1, bool)
    for first, last in zip(spans.first[:, goals], spans.last[:, goals], strict=True):
        is_open = is_open | ((first <= arrive) & (arrive < last))
    return np.where(is_open, seconds, np.inf)
