"""Whole tasks, from a book of cells to a report. A command and its button call the same job."""
