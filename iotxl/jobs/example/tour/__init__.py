"""The tour of every feature, on an invented economy. All of its figures are illustrative."""
