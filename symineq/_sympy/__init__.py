"""Conversion between SymPy objects and exact rows."""
