"""Scenarios: what a planner states, and how it becomes a path of tables."""
