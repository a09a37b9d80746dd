"""The worksheet functions. Parameter names become VBA names, so none may be a VBA keyword such as `input` or `type`."""

from iotxl.excel.function import FUNCTIONS
from iotxl.excel.functions import basic, effects, forecasting

__all__ = ["FUNCTIONS", "basic", "effects", "forecasting"]
