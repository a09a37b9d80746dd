"""The largest inputs that iotxl accepts. Past them it refuses at once, before time or memory runs out."""

MAX_SECTORS = 3_000  # in a workbook; the Python functions have no limit
MAX_SCENARIOS = 50
MAX_YEARS = 100  # year columns on one sheet
MAX_DRAWS = 10_000
MAX_FILE_BYTES = 500_000_000  # a file as stored, or unpacked
MAX_PACKING_RATIO = 200  # real sheets pack 5 to 30 times
MAX_SHEET_CELLS = 20_000_000  # the rectangle from A1 to the last filled row and column
MAX_RESULT_TABLES = 500  # scenarios times years
MAX_RESULT_CELLS = 30_000_000
FIRST_YEAR, LAST_YEAR = 1800, 2300
