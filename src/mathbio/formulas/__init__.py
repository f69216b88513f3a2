"""Formulas apart from any model: evaluating, comparing and writing them, and the time limit."""
