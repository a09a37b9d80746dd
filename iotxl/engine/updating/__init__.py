"""One window of a projection: from a balanced table and stated totals to the next balanced table."""
