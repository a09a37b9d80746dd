"""The worked example. Its figures are illustrative."""
