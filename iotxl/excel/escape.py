"""The Esc key, with which the user stops a long run. Excel cannot pass it on, so a thread watches the keyboard."""

import ctypes
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_SECONDS_BETWEEN_LOOKS = 0.02  # a quick tap holds a key down for about 0.05 s
_WINDOWS_ESCAPE, _WINDOWS_IS_DOWN = 0x1B, 0x8000
_MAC_ESCAPE, _MAC_WHOLE_SESSION = 53, 0


class Escape:
    """Remembers that Esc was pressed, until the run reaches a place where it can stop."""

    def __init__(self) -> None:
        self.was_pressed = False
        self._was_down = True

    def forget(self) -> None:
        """Ignore presses so far, and one that is not yet over. Esc also closes dialogs."""
        self._was_down = True
        self.was_pressed = False

    def note(self, is_down: bool) -> None:
        if is_down and not self._was_down:
            self.was_pressed = True
        self._was_down = is_down

    @contextmanager
    def watched(self, excel_window: int | None) -> Iterator[None]:
        is_down, done = _key_reader(excel_window), threading.Event()

        def watch() -> None:
            while not done.wait(_SECONDS_BETWEEN_LOOKS):
                self.note(is_down())

        threading.Thread(target=watch, daemon=True).start()
        try:
            yield
        finally:
            done.set()


def _key_reader(excel_window: int | None) -> Callable[[], bool]:
    """A function that says whether Esc is down. On Windows it counts only while Excel is in front."""
    if sys.platform == "win32":
        windows = ctypes.windll.user32
        excel_thread = windows.GetWindowThreadProcessId(excel_window, None)

        def is_down_in_excel() -> bool:
            thread_in_front = windows.GetWindowThreadProcessId(windows.GetForegroundWindow(), None)
            return thread_in_front == excel_thread and bool(
                windows.GetAsyncKeyState(_WINDOWS_ESCAPE) & _WINDOWS_IS_DOWN
            )

        return is_down_in_excel
    if sys.platform == "darwin":
        key_state = ctypes.CDLL("/System/Library/Frameworks/CoreGraphics.framework/CoreGraphics").CGEventSourceKeyState
        key_state.restype = ctypes.c_bool
        return lambda: key_state(_MAC_WHOLE_SESSION, _MAC_ESCAPE)
    return lambda: False
