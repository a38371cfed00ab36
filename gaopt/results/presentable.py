"""How a result becomes a table, files and a notebook's output without knowing the report."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Protocol

if TYPE_CHECKING:
    import pandas as pd


class Presenter(Protocol):
    def to_frame(self, result: Any, /) -> "pd.DataFrame": ...

    def save(
        self, result: Any, folder: Path, outputs: str | Sequence[str] | None, /
    ) -> list[Path]: ...

    def for_notebook(self, result: Any, /) -> str | None: ...


class Presentable:
    # Set by gaopt/__init__.py, which runs before any result is made or unpickled.
    load_presenter: ClassVar[Callable[["Presentable"], Presenter]]

    def to_frame(self) -> "pd.DataFrame":
        """A row for each stop, with the leg that arrives there. Times are in minutes.

        A front has a row for each route, indexed by its number from 1.
        """
        return self.load_presenter().to_frame(self)

    def save(self, folder: Path | str, outputs: str | Sequence[str] | None = None) -> list[Path]:
        """Write the page and the exports, or only `outputs`, such as "html,gpx".

        A front writes pareto.json, .csv and .png.
        """
        return self.load_presenter().save(self, Path(folder), outputs)

    def _repr_html_(self) -> str | None:
        return self.load_presenter().for_notebook(self)
