"""The VBA modules and the ribbon: the text in sources/, and a few lines for each function and button."""

from collections.abc import Iterable
from importlib.resources import files
from string import Template
from xml.sax.saxutils import quoteattr

from iotxl.excel.button import Button
from iotxl.excel.buttons import BUTTONS
from iotxl.excel.function import Function
from iotxl.excel.functions import FUNCTIONS

Modules = dict[str, str]


def source(name: str) -> str:
    return (files("iotxl.excel") / "sources" / name).read_text(encoding="ascii")


def addin_modules() -> Modules:
    """All of the add-in's VBA but xlwings' own."""
    functions = (
        _function(f, f'    {f.name} = IotCalculate("{f.name}", Array({", ".join(f.arguments)}))')
        for f in FUNCTIONS.values()
    )
    buttons = (
        _sub(
            f"{b.macro}()",
            "Dim transport As New XlwingsTransport",
            f"If IotReady() Then transport.RunPython {_command(b)}",
        )
        + "\n"
        + _sub(f"{b.macro}Pressed(control As IRibbonControl)", b.macro)
        for b in BUTTONS.values()
    )
    return {
        "IotFunctions": _module("IotFunctions", functions),
        "IotButtons": _module("IotButtons", buttons),
        "IotPython": source("IotPython.bas"),
        "IotServices": source("IotServices.bas"),
        "IotWizard": _wizard(),
    }


def workbook_modules() -> Modules:
    """The launchers of a macro workbook."""
    buttons = (_sub(f"{b.macro}()", f'Launch "{b.macro}"') for b in BUTTONS.values())
    functions = (
        _function(
            f,
            f"    {f.name} = NO_ADDIN\n"
            f'    If HasAddin() Then {f.name} = Application.Run(IN_ADDIN & "{f.name}", {", ".join(f.arguments)})',
        )
        for f in FUNCTIONS.values()
    )
    return {"IotLaunchers": "\n".join([source("IotLaunchers.bas"), *buttons, *functions]), "IotWizard": _wizard()}


def second_route_modules() -> Modules:
    """What a workbook needs to run the buttons through xlwings' own add-in."""
    buttons = (_sub(f"{b.macro}()", f"RunPython {_command(b, ', addin=False')}") for b in BUTTONS.values())
    return {"IotButtons": _module("IotButtons", buttons), "IotServices": source("IotServices.bas")}


def _command(button: Button, options: str = "") -> str:
    return _text(f"from iotxl.excel.press import press; press('{button.key}'{options})")


def _wizard() -> str:
    calls = (
        f"Describe {_text(f.name)}, {_text(f.help)}, Array( _\n"
        + ", _\n".join(f"        {_text(argument.help)}" for argument in f.arguments.values())
        + ")"
        for f in FUNCTIONS.values()
    )
    return "\n".join([source("IotWizard.bas"), _sub("DescribeAll()", *calls, scope="Private")])


def _text(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _module(name: str, procedures: Iterable[str]) -> str:
    return "\n".join([f'Attribute VB_Name = "{name}"\nOption Explicit\n', *procedures])


def _sub(signature: str, *lines: str, scope: str = "Public") -> str:
    return "\n".join([f"{scope} Sub {signature}", *(f"    {line}" for line in lines), "End Sub\n"])


def _function(function: Function, body: str) -> str:
    names = (name if name in function.required else f"Optional {name}" for name in function.arguments)
    return f"Public Function {function.name}({', '.join(names)})\n{body}\nEnd Function\n"


def ribbon() -> str:
    groups: dict[str, dict[str, list[Button]]] = {}
    for button in BUTTONS.values():
        groups.setdefault(button.group, {}).setdefault(button.menu or button.key, []).append(button)
    lines = []
    for number, (group, controls) in enumerate(groups.items(), 1):
        lines.append(f'<group id="IotGroup{number}" label={quoteattr(group)}>')
        for first, *rest in controls.values():
            large = f'size="large" imageMso="{first.icon}"'
            if first.menu:
                tips = _tips(first.menu, ", ".join(item.label for item in (first, *rest)))
                items = [f"  {_button(item)}/>" for item in (first, *rest)]
                lines += [f'<menu id="{first.macro}Menu" {tips} {large}>', *items, "</menu>"]
            else:
                lines.append(f"{_button(first)} {large}/>")
        lines.append("</group>")
    return Template(source("ribbon.xml")).substitute(groups="\n".join(f"        {line}" for line in lines))


def _button(button: Button) -> str:
    return f'<button id="{button.macro}" {_tips(button.label, button.tip)} onAction="{button.macro}Pressed"'


def _tips(label: str, tip: str) -> str:
    return f"label={quoteattr(label)} screentip={quoteattr(label)} supertip={quoteattr(tip)}"
