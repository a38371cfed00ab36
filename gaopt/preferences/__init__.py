"""Learning what satisfies a traveller from rated trips (MARS), and routing by it."""

from typing import TYPE_CHECKING

from matrixbuild.common.exports import lazy_exports

if TYPE_CHECKING:
    from gaopt.preferences.learning import learn
    from gaopt.preferences.model import Model, load_model
    from gaopt.preferences.prediction import predict

__all__ = ["Model", "learn", "load_model", "predict"]

__getattr__, __dir__ = lazy_exports(
    __name__,
    {
        "Model": "gaopt.preferences.model",
        "learn": "gaopt.preferences.learning",
        "load_model": "gaopt.preferences.model",
        "predict": "gaopt.preferences.prediction",
    },
)
