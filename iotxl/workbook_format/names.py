"""The names that mark things in a workbook."""

PREFIX = "IOT_"  # German, French and Spanish Excel reserve plain Z, L and F
FORMAT_NAME = "IOT_FORMAT"  # a constant: the format version
RESULT_NAME = "IOT_RESULT"  # scoped to each sheet that iotxl made and may replace
SETTINGS, LISTS = "Settings", "iotxl lists"
SATELLITE_HEADING = "Satellite rows, in their own units"  # on a table sheet, which is known by it if it has no names
SHEET_NAME_LENGTH = 31
