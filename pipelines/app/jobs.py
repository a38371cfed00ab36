"""What each browser tab is waiting for: its progress, and the means to cancel it."""

import threading
from collections import OrderedDict
from dataclasses import dataclass, field

from matrixbuild import WayfareError

_MOST_TABS = 200


class SupersededError(WayfareError):
    """The tab has cancelled this work, or asked for newer."""


@dataclass
class Job:
    """Serves as the `progress` of its work. `turn` counts a tab's changes."""

    turn: int = 0
    cancel: threading.Event = field(default_factory=threading.Event)
    status: tuple[str, int | None, int | None] = ("", None, None)

    def __call__(self, message: str, done: int | None = None, total: int | None = None) -> None:
        self.status = ("", None, None) if total and done == total else (message, done, total)

    def give_way(self) -> None:
        if self.cancel.is_set():
            raise SupersededError("a newer change has replaced this one")

    def or_stop(self, message: str, done: int | None = None, total: int | None = None) -> None:
        """The `progress` of work that has no `cancel` of its own."""
        self.give_way()
        self(message, done, total)


class Jobs:
    def __init__(self) -> None:
        self._latest: OrderedDict[str, Job] = OrderedDict()
        self._lock = threading.Lock()

    def begin(self, tab: str, turn: int) -> Job:
        """Cancel the tab's older job. Requests can overtake each other, so that may be this one."""
        job = Job(turn)
        with self._lock:
            older, newer = sorted((self._latest.pop(tab, Job(-1)), job), key=lambda it: it.turn)
            older.cancel.set()
            self._latest[tab] = newer
            if len(self._latest) > _MOST_TABS:
                self._latest.popitem(last=False)
        return job

    def of(self, tab: str) -> Job:
        return self._latest.get(tab) or Job()

    def cancel_all(self) -> None:
        with self._lock:
            for job in self._latest.values():
                job.cancel.set()
