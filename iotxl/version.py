"""The version of the program, and of the workbooks that it reads and writes."""

__version__ = "1.1.0"
FORMAT_VERSION = 2
