"""The public functions that analyse one table. They check their arguments, and return labelled results."""
