"""Timing rivals fairly, and printing the result."""

import os
import time
import tracemalloc
from collections.abc import Callable

clock: Callable[[], float] = time.perf_counter


def use_processor_time() -> None:
    """Count the processor's time, that of finished child processes too. Other work on the machine changes it little."""
    global clock

    def processor_time() -> float:
        spent = os.times()
        return time.process_time() + spent.children_user + spent.children_system

    clock = processor_time


def seconds(*rivals: Callable[[], object], rounds: int = 7) -> list[float]:
    """Each rival's best time. They take turns, so that a busy spell on the machine falls on all of them."""
    best = [float("inf")] * len(rivals)
    for _ in range(rounds):
        for index, rival in enumerate(rivals):
            start = clock()
            rival()
            best[index] = min(best[index], clock() - start)
    return best


def peak_bytes(task: Callable[[], object]) -> int:
    """The most memory that a task allocates at once, numpy's arrays included."""
    tracemalloc.start()
    try:
        task()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def report(
    what: str, value: float, detail: str, *, at_least: float | None = None, at_most: float | None = None
) -> None:
    verdict = ""
    if at_least is not None:
        verdict = f"at least {at_least:g}: {'met' if value >= at_least else 'MISSED'}"
    if at_most is not None:
        verdict = f"at most {at_most:g}: {'met' if value <= at_most else 'MISSED'}"
    print(f"{what:72} {value:8.2f}  {verdict:22} {detail}", flush=True)
