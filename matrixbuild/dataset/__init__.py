"""The dataset: what the first stage writes and the second reads."""

from matrixbuild.dataset.dataset import (
    FORMAT_VERSION,
    MATRICES,
    MAX_PLACES,
    OPTIONAL_MATRICES,
    Dataset,
)

__all__ = ["FORMAT_VERSION", "MATRICES", "MAX_PLACES", "OPTIONAL_MATRICES", "Dataset"]
