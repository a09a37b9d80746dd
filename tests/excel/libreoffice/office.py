"""Runs under LibreOffice's Python: as a script that drives it, and as the macro through which its VBA calls iotxl.

usage: office.py SOFFICE PROFILE BOOK STEPS. Each step is [sheet, range] to print, or [sheet, cell, number] to set.
"""

import functools
import json
import os
import signal
import subprocess
import sys
import time

import uno

_WORKER = """
import json, sys
from tests.excel.windows import call
for line in sys.stdin:
    name, values = json.loads(line)
    print(json.dumps(call(name, *values)), flush=True)
"""


def _environment():
    """Without LibreOffice's own Python."""
    kept = {key: value for key, value in os.environ.items() if not key.startswith(("PYTHON", "LD_"))}
    return kept | {"PYTHONPATH": os.environ["IOTXL_ROOT"]}


@functools.cache
def _worker():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen([os.environ["IOTXL_PYTHON"], "-c", _WORKER], env=_environment(), **pipes)


def call(name, values):
    print(json.dumps([name, values]), file=_worker().stdin, flush=True)
    return tuple(map(tuple, json.loads(_worker().stdout.readline())))


def run_and_wait(line):
    """What iotxl.applescript does."""
    done = subprocess.run(["bash", "--posix", "-c", line], env=_environment(), capture_output=True, text=True)
    return done.stderr if done.returncode else "done"


def _desktop(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    for _ in range(900):
        try:
            context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        except uno.getClass("com.sun.star.connection.NoConnectException"):
            time.sleep(0.1)
        else:
            return context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)
    raise SystemExit("LibreOffice did not start")


def _property(name, value):
    return uno.createUnoStruct("com.sun.star.beans.PropertyValue", name, 0, value, 0)


def _main(soffice, profile, book, steps):
    pipe = f"iotxl{os.getpid()}"
    options = [
        f"-env:UserInstallation=file://{profile}",
        "--headless",
        "--norestore",
        f"--accept=pipe,name={pipe};urp;",
    ]
    office = subprocess.Popen([soffice, *options], start_new_session=True, stdout=subprocess.DEVNULL)
    try:
        with_macros = (_property("Hidden", True), _property("MacroExecutionMode", 4))
        document = _desktop(pipe).loadComponentFromURL(f"file://{book}", "_blank", 0, with_macros)
        document.calculateAll()
        for sheet, address, *value in json.loads(steps):
            cells = document.Sheets.getByName(sheet).getCellRangeByName(address)
            if value:
                cells.Value = value[0]
            else:
                print(json.dumps(cells.DataArray))
    finally:
        os.killpg(office.pid, signal.SIGKILL)  # the group that was started above


if __name__ == "__main__":
    _main(*sys.argv[1:])
