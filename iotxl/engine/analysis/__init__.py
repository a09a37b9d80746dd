"""What one table, or a pair, says: multipliers, linkages, impacts, footprints, prices and decomposition."""
