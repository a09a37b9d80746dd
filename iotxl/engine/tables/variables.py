"""The names of a table's totals, as users type and read them."""

FINAL_DEMAND = "Final demand"
VALUE_ADDED = "Value added"
IMPORTS = "Imports"
TAXES = "Taxes on products"
OUTPUT = "Output"
GDP = "GDP"
