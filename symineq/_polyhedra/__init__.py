"""Projection of polyhedra given by integer rows, with the derivation of every row kept.

Equations are substituted and the rest is split into independent blocks. In each block
Fourier–Motzkin elimination and the convex hull method take turns until one finishes.

- linear_pass: from a Query to the projector
- project: the projector, from rows to the canonical rows of their projection
- portfolio: shares the work on one block between the methods
- fourier/: Fourier–Motzkin elimination
- hull/: the convex hull method
- redundancy/: removing implied rows
- derivation: where each row came from
- substitution: Gaussian elimination by the equations
- sparsest: rows that use an assumed equation only where it shortens them
- equalities: implicit equalities and the affine hull, by linear programs
- implicit: implicit equalities, by elimination
- back_substitution: each variable bounded in terms of the earlier ones
- optimum: feasibility and optimisation, by elimination
- uniqueness: whether an optimal point is the only one
- conversion: from rows to vertices and rays, and back, as the rays of a cone
- sections: a pointed cone in coordinates of its own
- rays: chooses how the rays of a cone are found
- double_description: finds them one cut at a time
- symmetry/: finds them one orbit at a time
- orbits: facets and generators up to all affine symmetries
- edges: which generators are joined by an edge
- volume: the volume of a polytope, from its vertices and facets
- chambers: the vertices as functions of parameters in the right-hand sides
"""
