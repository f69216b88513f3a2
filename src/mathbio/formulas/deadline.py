"""Give up on computer algebra that takes too long."""

import sys
import threading
import time
from collections.abc import Callable
from itertools import count
from typing import Any, TypeVar

Result = TypeVar("Result")

_SECONDS_BETWEEN_LOOKS = 0.05
_SECONDS_BEFORE_REPEATING = 0.5  # a library's bare `except` can swallow an interruption
_CALLS_BETWEEN_LOOKS = 2000  # reading the clock costs far more than counting


def within_seconds(seconds: float, work: Callable[[], Result]) -> Result | None:
    """The result of `work`, or None once it has used `seconds` of processor time.

    Signals would not work on Windows or off the main thread, and a second process would spend a
    second importing SymPy. Processor time keeps answers the same on a busy machine.
    """

    class Interrupt(BaseException):
        """Not an Exception, and new for each call, so that SymPy and inner deadlines let it by."""

    finished, turn = threading.Event(), threading.Lock()
    try:
        try:
            if _start_watcher(seconds, Interrupt, finished, turn):
                return work()
            return _without_threads(seconds, Interrupt, work)
        finally:
            with turn:
                finished.set()
    except Interrupt:
        finished.set()
        return None


def _start_watcher(
    seconds: float, interrupt: type[BaseException], finished: threading.Event, turn: Any
) -> bool:
    """Have another thread interrupt this one when its time is up. False if there are no threads."""

    def watch(end: float) -> None:
        import ctypes

        while not finished.wait(_SECONDS_BETWEEN_LOOKS):
            with turn:
                if not finished.is_set() and clock() > end:
                    end = clock() + _SECONDS_BEFORE_REPEATING
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(
                        ctypes.c_ulong(thread), ctypes.py_object(interrupt)
                    )

    thread = threading.get_ident()
    clock = _clock_of(thread)
    try:
        threading.Thread(target=watch, args=(clock() + seconds,), daemon=True).start()
    except RuntimeError:
        return False
    return True


def _clock_of(thread: int) -> Callable[[], float]:
    """The thread's own processor time, or the whole process's where the system keeps that back."""
    try:
        clock = time.pthread_getcpuclockid(thread)
        time.clock_gettime(clock)
    except (AttributeError, OSError):
        return time.process_time
    return lambda: time.clock_gettime(clock)


def _without_threads(
    seconds: float, interrupt: type[BaseException], work: Callable[[], Result]
) -> Result:
    """In a browser, look at the clock as functions are called, which slows the work a little."""
    end, calls, outer = time.process_time() + seconds, count(1), sys.gettrace()
    deadlines = [*getattr(outer, "deadlines", ()), (end, interrupt)]

    def look(*_: Any) -> None:
        if next(calls) % _CALLS_BETWEEN_LOOKS == 0:
            for due, signal in deadlines:
                if time.process_time() > due:
                    raise signal

    vars(look)["deadlines"] = deadlines
    sys.settrace(look)
    try:
        return work()
    finally:
        sys.settrace(outer)
