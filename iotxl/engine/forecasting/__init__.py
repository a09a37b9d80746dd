"""Forecasting a table from past tables, and scoring such forecasts."""
