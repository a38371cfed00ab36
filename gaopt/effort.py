"""The time, threads and seed that a search is given."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from matrixbuild.common.cores import available_cores
from matrixbuild.common.progress import Progress, silent


@dataclass
class Effort:
    """What a search may spend. `deadline` is on the clock of `time.monotonic`.

    Ctrl-C, or setting `cancel` from another thread, makes a search return its best so far.
    """

    seed: int = 0
    threads: int = field(default_factory=available_cores)
    deadline: float = math.inf
    progress: Progress = silent
    cancel: threading.Event = field(default_factory=threading.Event)
    ctrl_c: threading.Event = field(default_factory=threading.Event)
    # Set by a search for a plan that had not ended when its time did.
    ran_out: threading.Event = field(default_factory=threading.Event)
    # Whether the time was given to be used, and is not only a ceiling.
    is_generous: bool = False

    @property
    def interrupted(self) -> bool:
        return self.cancel.is_set()

    @property
    def seconds_left(self) -> float:
        return 0.0 if self.interrupted else max(0.0, self.deadline - time.monotonic())

    @contextmanager
    def share(self, fraction: float) -> Iterator["Effort"]:
        """Lend a fraction of the time left to one search out of several."""
        part = replace(self, deadline=time.monotonic() + fraction * self.seconds_left)
        lent_until = part.deadline
        yield part
        if part.deadline > lent_until:
            self.deadline += part.deadline - lent_until

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Stop the clock for the block."""
        began = time.monotonic()
        yield
        self.deadline += time.monotonic() - began

    @contextmanager
    def interruptible(self) -> Iterator[None]:
        """Let Ctrl-C end the block, and with it the search, but not the program."""
        try:
            yield
        except KeyboardInterrupt:
            self.cancel.set()

    @contextmanager
    def stopping_gently(self) -> Iterator[None]:
        """Let Ctrl-C end the search at its next look at the clock. A second ends the program."""

        def stop(*_: object) -> None:
            self.cancel.set()
            self.ctrl_c.set()
            signal.signal(signal.SIGINT, signal.default_int_handler)

        ours_to_take = (
            threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
            and not self.interrupted
        )
        if ours_to_take:
            signal.signal(signal.SIGINT, stop)
        try:
            yield
        finally:
            if ours_to_take:
                signal.signal(signal.SIGINT, signal.default_int_handler)

    @contextmanager
    def compiling(self) -> Iterator[None]:
        """Stop the clock, and show progress, while the block's kernels compile or load."""
        from matrixbuild.common.kernels import compiling

        def extend(seconds: float) -> None:
            self.deadline += seconds

        with compiling(self.progress, extend, self.ctrl_c.is_set):
            yield
