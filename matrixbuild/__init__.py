"""Stage one: from a list of places to matrices of distance, time and fare."""

from typing import TYPE_CHECKING

from matrixbuild.common.exports import lazy_exports
from matrixbuild.errors import (
    InfeasibleError,
    InputError,
    ServiceError,
    WayfareError,
    WayfareWarning,
)

if TYPE_CHECKING:
    from matrixbuild.building import build
    from matrixbuild.calibration.calibrate import calibrate
    from matrixbuild.dataset import Dataset
    from matrixbuild.exporting import export
    from matrixbuild.formats import load, save
    from matrixbuild.network.network import Network
    from matrixbuild.provenance.verifying import verify

__all__ = [
    "Dataset",
    "InfeasibleError",
    "InputError",
    "Network",
    "ServiceError",
    "WayfareError",
    "WayfareWarning",
    "build",
    "calibrate",
    "export",
    "load",
    "save",
    "verify",
]

__getattr__, __dir__ = lazy_exports(
    __name__,
    {
        "Dataset": "matrixbuild.dataset",
        "Network": "matrixbuild.network.network",
        "build": "matrixbuild.building",
        "calibrate": "matrixbuild.calibration.calibrate",
        "export": "matrixbuild.exporting",
        "load": "matrixbuild.formats",
        "save": "matrixbuild.formats",
        "verify": "matrixbuild.provenance.verifying",
    },
)
