"""The names that mark things in a workbook."""

PREFIX = "IOT_"  # German, French and Spanish Excel reserve plain Z, L and F
FORMAT_NAME = "IOT_FORMAT"  # a constant: the format version
RESULT_NAME = "IOT_RESULT"  # scoped to each sheet that iotxl made and may replace
SETTINGS, LISTS = "Settings", "iotxl lists"
SHEET_NAME_LENGTH = 31
