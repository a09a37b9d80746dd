"""Numerical methods, which know matrices and no economics."""
