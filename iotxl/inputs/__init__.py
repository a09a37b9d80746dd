"""Cells and files in; tables and scenarios out."""
