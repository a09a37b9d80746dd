"""What the add-in's VBA gives a cell when a function fails, or Python cannot be reached."""

import datetime

import pytest
from pyopenvba.apps.excel import _model
from pyopenvba.interpreter import _values as vba

from iotxl.excel.install.vba import second_route_modules
from tests.excel.books import through_vba
from tests.excel.windows import VALUE_ERROR


def failure(result):
    (error,), (message,) = result
    assert error == VALUE_ERROR and message.startswith("#iotxl: ") and len(message) <= 255
    return message


def called_from(excel, formula):
    cell = excel.app.books.add().sheets[0].range("A1")
    cell.formula = formula
    excel.caller = cell.api.inner


@pytest.mark.slow
@pytest.mark.parametrize("formula", ["=LEONTIEF(B1)", "=2*leontief(B1)"])
def test_bad_input_gives_a_true_error_with_the_message_below(excel, formula):
    called_from(excel, formula)
    assert 'matrix holds "oil"' in failure(through_vba(excel, "LEONTIEF", "oil"))


@pytest.mark.slow
@pytest.mark.parametrize("formula", ["=INDEX(LEONTIEF(B1),2)", "=IFERROR(LEONTIEF(B1),0)"])
def test_inside_another_function_the_error_comes_alone(excel, formula):
    called_from(excel, formula)
    assert through_vba(excel, "LEONTIEF", "oil") == VALUE_ERROR


@pytest.mark.slow
def test_a_python_that_cannot_start_is_tried_once_and_again_after_a_minute(excel):
    excel.shell.refusal = vba.error(1000, "Python process exited before it was possible to create the interface object")
    for _ in range(11):
        assert "Python did not start" in failure(through_vba(excel, "LEONTIEF", 0.5))
    assert excel.shell.server_events == ["activate"]
    excel.shell.refusal = None
    later = datetime.datetime.now() + datetime.timedelta(seconds=62)
    excel.model.add_module(
        f"Function Now()\nNow = DateSerial({later:%Y, %m, %d}) + TimeSerial({later:%H, %M, %S})\nEnd Function"
    )
    assert through_vba(excel, "LEONTIEF", 0.5) == 2


@pytest.mark.slow
def test_a_server_that_has_died_is_replaced(excel):
    excel.shell.server_is_dead = True
    assert through_vba(excel, "LEONTIEF", 0.5) == 2
    assert excel.shell.server_events == ["activate", "kill", "activate"]


def test_a_call_that_fails_twice_does_not_stop_other_formulas(excel, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(type(excel.shell), "server_is_dead", property(lambda _: True, lambda *_: None), raising=False)
        assert "Python did not answer" in failure(through_vba(excel, "LEONTIEF", 0.5))
    assert through_vba(excel, "LEONTIEF", 0.5) == 2


def test_a_blocked_start_names_defender(excel):
    excel.shell.refusal = vba.error(1000, "Could not create Python process.\nError message: Access is denied.")
    assert "Defender" in failure(through_vba(excel, "LEONTIEF", 0.5))


@pytest.mark.slow
def test_store_excel_fails_at_once(excel):
    excel._set(_model.Application, "Path", lambda _: r"C:\Program Files\WindowsApps\Microsoft.Office.Desktop\Office16")
    assert "Microsoft Store" in failure(through_vba(excel, "LEONTIEF", 0.5))
    assert not excel.shell.server_events


@pytest.mark.slow
def test_the_second_route_gives_true_errors_too(excel):
    excel.add_module("IotFunctions", second_route_modules()["IotFunctions"])
    excel.model.add_module('Function XLPy()\nSet XLPy = CreateObject("DLL")\nEnd Function')
    assert through_vba(excel, "LEONTIEF", 0.5) == 2
    assert "holds the error #N/A" in failure(through_vba(excel, "LEONTIEF", vba.VBAErrorValue(2042)))
    assert not excel.shell.server_events
