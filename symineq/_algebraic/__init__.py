"""Polyhedra whose coefficients are real algebraic numbers, computed in their number field.

- field: the field, built by adjoining one root after another, and its elements
- program: the simplex method over it, from a basis that rational approximations suggest
- cones: linear algebra and the double description method over it
"""
