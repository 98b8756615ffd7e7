"""Spreading work that releases the GIL over the cores."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import count
from threading import Event
from typing import ClassVar, TypeVar

import numba

Given = TypeVar("Given")
Done = TypeVar("Done")


class Threads:
    count: ClassVar[int] = numba.config.NUMBA_NUM_THREADS


def in_threads(work: Callable[[Given], Done], items: Sequence[Given]) -> list[Done]:
    """The results, in order. The caller works too, so little time goes on waking and waiting."""
    if Threads.count == 1 or len(items) == 1:
        return [work(item) for item in items]
    numbers, results, has_failed = count(), dict[int, Done](), Event()

    def take_turns() -> None:
        try:
            while (number := next(numbers)) < len(items) and not has_failed.is_set():
                results[number] = work(items[number])
        except BaseException:  # Ctrl+C too
            has_failed.set()
            raise

    pool = _pool(Threads.count, os.getpid())
    helpers = [pool.submit(take_turns) for _ in range(min(Threads.count, len(items)) - 1)]
    take_turns()
    for helper in helpers:
        if not helper.cancel():
            helper.result()
    return [results[number] for number in range(len(items))]


@cache
def _pool(threads: int, _process: int) -> ThreadPoolExecutor:
    """One pool for each process, since a forked child inherits no threads."""
    return ThreadPoolExecutor(threads - 1, thread_name_prefix="sanxl")
