"""Running the VBA procedures of sources/IotServices.bas, each of which does a whole task in one call into Excel."""

from dataclasses import dataclass
from typing import Any

from iotxl.excel.install.systems import ADDIN, run_macro
from iotxl.reports.page import sheet_reference

VERSION = "2"  # as in IotServices.bas; raise both when a procedure changes its arguments or its answer
_RECORD_END, _FIELD_END = "\x1e", "\x1f"


@dataclass(frozen=True)
class Services:
    """`app` is an xlwings App. `host` names the open file that holds iotxl's VBA."""

    app: Any
    host: str = ADDIN

    def run(self, name: str, *arguments: str) -> Any:
        return run_macro(self.app, f"{sheet_reference(self.host)}!{name}", *arguments)

    def text(self, name: str, *arguments: str) -> str:
        """The answer of a procedure that returns text. AppleScript may pass an empty one as a "missing value"."""
        answer = self.run(name, *arguments)
        return answer if isinstance(answer, str) else ""

    def records(self, name: str, *arguments: str) -> list[list[str]]:
        """The answer of a procedure of Reading.bas."""
        text = self.text(name, *arguments)
        if not text:
            return []
        return [record.split(_FIELD_END) for record in text.split(_RECORD_END)]

    def are_current(self) -> bool:
        """Whether the VBA came from this version of iotxl. The oldest cannot even be asked."""
        try:
            return self.run("IotServicesVersion") == VERSION
        except Exception:
            return False
