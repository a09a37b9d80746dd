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
    return {
        "IotFunctions": _functions(),
        "IotButtons": _module("IotButtons", map(_addin_button, BUTTONS.values())),
        "IotPython": source("IotPython.bas"),
        "IotMac": source("IotMac.bas"),
        "IotServices": _services(),
        "IotWizard": _wizard(),
    }


def workbook_modules() -> Modules:
    """The launchers of a macro workbook."""
    buttons = (_sub(f"{button.macro}()", f'Launch "{button.macro}"') for button in BUTTONS.values())
    functions = map(_launched_function, FUNCTIONS.values())
    launchers = "\n".join([source("IotLaunchers.bas"), source("Failure.bas"), *buttons, *functions])
    return {"IotLaunchers": launchers, "IotWizard": _wizard()}


def second_route_modules() -> Modules:
    """What a workbook needs to run the buttons and the functions through xlwings' own add-in."""
    leave_escape_to_python = "Application.EnableCancelKey = xlDisabled"
    buttons = (
        _sub(f"{button.macro}()", leave_escape_to_python, f"RunPython {_command(button, is_addin=False)}")
        for button in BUTTONS.values()
    )
    return {
        "IotButtons": _module("IotButtons", buttons),
        "IotFunctions": "\n".join([_functions(), source("SecondRoute.bas")]),
        "IotServices": _services(),
    }


def _services() -> str:
    return "\n".join(map(source, ["IotServices.bas", "Dialogs.bas", "Reading.bas", "Writing.bas"]))


def _functions() -> str:
    return "\n".join([source("IotFunctions.bas"), source("Failure.bas"), *map(_addin_function, FUNCTIONS.values())])


def _addin_function(function: Function) -> str:
    name, arguments = function.name, ", ".join(function.arguments)
    return _function(function, f'{name} = Calculated("{name}", Array({arguments}))')


def _launched_function(function: Function) -> str:
    name, arguments = function.name, ", ".join(function.arguments)
    return _function(
        function,
        "If HasAddin() Then",
        f'    {name} = Application.Run(IN_ADDIN & "{name}", {arguments})',
        "Else",
        f'    {name} = Failure("{name}", NO_ADDIN)',
        "End If",
    )


def _addin_button(button: Button) -> str:
    macro = _sub(
        f"{button.macro}()",
        "Dim transport As New XlwingsTransport",
        "On Error GoTo Failed",
        f"If IotReady() Then transport.RunPython {_command(button)}",
        "Exit Sub",
        "Failed:",
        "IotExplain Err.Number, Err.Description",
    )
    return "\n".join([macro, _sub(f"{button.macro}Pressed(control As IRibbonControl)", button.macro)])


def _command(button: Button, is_addin: bool = True) -> str:
    options = "" if is_addin else ", addin=False"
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


def _function(function: Function, *lines: str) -> str:
    names = (name if name in function.required else f"Optional {name}" for name in function.arguments)
    heading = f"Public Function {function.name}({', '.join(names)})"
    return "\n".join([heading, *(f"    {line}" for line in lines), "End Function\n"])


def ribbon() -> str:
    groups: dict[str, dict[str, list[Button]]] = {}
    for button in BUTTONS.values():
        controls = groups.setdefault(button.group, {})
        controls.setdefault(button.menu or button.key, []).append(button)
    lines = []
    for number, (group, controls) in enumerate(groups.items(), 1):
        lines.append(f'<group id="IotGroup{number}" label={quoteattr(group)}>')
        for buttons in controls.values():
            lines += _control(buttons)
        lines.append("</group>")
    return Template(source("ribbon.xml")).substitute(groups="\n".join(f"        {line}" for line in lines))


def _control(buttons: list[Button]) -> list[str]:
    """One large button, or the menu of several."""
    first = buttons[0]
    look = f'size="large" imageMso="{first.icon}"'
    if not first.menu:
        return [f"{_button(first)} {look}/>"]
    tips = _tips(first.menu, ", ".join(item.label for item in buttons))
    items = [f"  {_button(item)}/>" for item in buttons]
    return [f'<menu id="{first.macro}Menu" {tips} {look}>', *items, "</menu>"]


def _button(button: Button) -> str:
    return f'<button id="{button.macro}" {_tips(button.label, button.tip)} onAction="{button.macro}Pressed"'


def _tips(label: str, tip: str) -> str:
    return f"label={quoteattr(label)} screentip={quoteattr(label)} supertip={quoteattr(tip)}"
