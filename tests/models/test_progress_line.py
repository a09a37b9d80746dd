"""A long command shows its progress, without flooding the screen."""

from types import SimpleNamespace

from iotxl.commands import shared


def test_progress_starts_late_and_comes_seldom(monkeypatch, capsys):
    seconds = iter([0, 1, 3, 3.1, 4, 6])
    monkeypatch.setattr(shared, "time", SimpleNamespace(monotonic=lambda: next(seconds)))
    progress = shared.ProgressLine()
    for step in "abcde":
        progress(step)
    assert capsys.readouterr().err.splitlines() == ["[  3 s] b", "[  6 s] e"]
