"""Projection of integer rows, with the derivation of every row kept."""
