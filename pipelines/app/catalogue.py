"""The cities on offer. A request picks one by name, and never names a path."""

from pathlib import Path

from matrixbuild.common.text import suggestion
from matrixbuild.errors import InputError
from matrixbuild.settings import CITY_FILE, city_name
from pipelines.app.city import OpenCity, remove_unsaved
from pipelines.app.options import Options
from pipelines.new.examples import EXAMPLES, copy_example


class UnknownCityError(InputError):
    pass


class Catalogue:
    """A new city waits in `unsaved`, where it outlasts the server, until a trip of it is saved."""

    def __init__(self, options: Options, scratch: Path) -> None:
        self.unsaved, self._out = options.out / ".unsaved", options.out
        self._cities: dict[str, OpenCity] = {}
        for folder in options.folders or _cities_in(Path("raw")):
            if not _is_city(folder):
                raise InputError(f"{folder}: not a city folder, with a {CITY_FILE} or places.csv")
            self.add(OpenCity(folder, self._out, is_saved=True))
        waiting = _cities_in(self.unsaved)
        for example in () if self._cities else EXAMPLES:
            copy_example(example, scratch / example)
            waiting.append(scratch / example)
        for folder in waiting:
            if city_name(folder) not in self._cities:
                self.add(self.waiting_in(folder))

    def waiting_in(self, folder: Path) -> OpenCity:
        return OpenCity(folder, self._out, is_saved=False)

    def add(self, city: OpenCity) -> None:
        if self._cities.setdefault(city.name, city) is not city:
            raise InputError(f"two cities are called {city.name!r}; rename one of the folders")

    def is_new(self, city: OpenCity) -> bool:
        return city.folder.parent == self.unsaved

    def discard(self, city: OpenCity) -> None:
        with city.lock:
            if not self.is_new(city):
                raise InputError("only a city that has never been saved can be removed here")
            self._cities.pop(city.name, None)
            remove_unsaved(city.folder)

    def cities(self) -> list[OpenCity]:
        return list(self._cities.values())

    def __getitem__(self, name: str) -> OpenCity:
        if name not in self._cities:
            raise UnknownCityError(f"there is no city {name!r}{suggestion(name, self._cities)}")
        return self._cities[name]


def _cities_in(root: Path) -> list[Path]:
    return list(filter(_is_city, sorted(root.glob("[!.]*"))))


def _is_city(folder: Path) -> bool:
    return (folder / CITY_FILE).is_file() or (folder / "places.csv").is_file()
