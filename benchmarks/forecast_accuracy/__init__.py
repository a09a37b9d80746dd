"""Fitting the forecast method and the bounds to some countries, and scoring them on the others."""
