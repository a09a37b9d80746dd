"""Prices: what a table at base-year prices is worth at the prices, wages and tax rates of a later year."""
