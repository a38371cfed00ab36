"""The one policy on trying again, for routers, geocoders and downloads alike."""

import threading
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

from matrixbuild.common.progress import Progress
from matrixbuild.errors import ServiceError
from matrixbuild.net.replies import TransientError

if TYPE_CHECKING:
    from tenacity import RetryCallState

_LONGEST_PAUSE_S = 120
_ATTEMPTS_TO_REACH = 3
# A throttled request waits at least this long in all, to outlast a quota by the minute.
_QUOTA_S = 65
_NOTICEABLE_DELAY_S = 3

Result = TypeVar("Result")


class Retries:
    """The attempts on one server, from any number of threads. `server` names it in messages."""

    def __init__(self, server: str, attempts: int, progress: Progress) -> None:
        self._server = server
        self._attempts = attempts
        self._progress = progress
        self._paused_until = 0.0
        self._has_answered = False
        self.cancelled = threading.Event()

    def run(self, attempt: Callable[[], Result], reached: Callable[[], int] = int) -> Result:
        """Repeat while it raises `TransientError`. An attempt that `reached` further is free."""
        from tenacity import Retrying, retry_if_exception_type

        furthest, failures = reached(), 0

        def count_failure(state: "RetryCallState") -> None:
            nonlocal furthest, failures
            failures = 0 if reached() > furthest else failures + 1
            furthest = max(furthest, reached())
            self._has_answered |= not _fault(state).unanswered

        def should_stop(state: "RetryCallState") -> bool:
            may_pass = _fault(state).throttled and self._attempts > 1 and state.idle_for < _QUOTA_S
            has_failed = failures >= self._most_attempts()
            is_told = _fault(state).retry_after_s is not None
            return self.cancelled.is_set() or (has_failed and (is_told or not may_pass))

        retrying = Retrying(
            retry=retry_if_exception_type(TransientError),
            after=count_failure,
            stop=should_stop,
            wait=self._pause,
            before_sleep=self._explain_delay,
            sleep=self._sleep,
            reraise=True,
        )
        self._sleep(self._paused_until - time.monotonic())
        try:
            result = retrying(attempt)
        except TransientError as fault:
            times = "once" if failures == 1 else f"{failures} times"
            advice = "What was fetched is kept, so a new run carries on from here"
            if not self._has_answered:
                advice = "Check the URL and your network, and that the server is running"
            if fault.timed_out:
                advice += ". A slow server needs a longer `timeout_s`"
            raise ServiceError(
                f"{self._server} failed {times}, last with {fault}. {advice}"
            ) from None
        self._has_answered = True
        return result

    def _most_attempts(self) -> int:
        return self._attempts if self._has_answered else min(self._attempts, _ATTEMPTS_TO_REACH)

    def _sleep(self, seconds: float) -> None:
        self.cancelled.wait(max(seconds, 0))

    def _pause(self, state: "RetryCallState") -> float:
        from tenacity import wait_random_exponential

        fault = _fault(state)
        if fault.retry_after_s is None:
            first, longest = (0.5, 60) if fault.throttled else (0.1, 8)
            return wait_random_exponential(first, longest)(state)
        if fault.retry_after_s > _LONGEST_PAUSE_S:
            raise ServiceError(
                f"{self._server} asks for a pause of {fault.retry_after_s / 60:,.0f} "
                "minutes, so its quota is probably spent. What was fetched is kept"
            )
        # The server means every thread, not only the one that it told.
        self._paused_until = max(self._paused_until, time.monotonic() + fault.retry_after_s)
        return fault.retry_after_s + wait_random_exponential(0.05, 2)(state)

    def _explain_delay(self, state: "RetryCallState") -> None:
        if (state.seconds_since_start or 0) + state.upcoming_sleep > _NOTICEABLE_DELAY_S:
            when = f" in {state.upcoming_sleep:.0f} s" if state.upcoming_sleep >= 1 else ""
            self._progress(f"{self._server}: {_fault(state)}; trying again{when}")


def _fault(state: "RetryCallState") -> TransientError:
    fault = state.outcome.exception() if state.outcome else None
    assert isinstance(fault, TransientError)
    return fault
