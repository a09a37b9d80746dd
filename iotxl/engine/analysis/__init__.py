"""What one table, or a pair, says: multipliers, linkages, impacts and decomposition."""
