"""The public calls. Each checks its arguments, and hands a `Statement` to its result.

- arguments: what several calls share
- eliminate, solve, decide, optimize: the calls that go through the router
- geometry, generators, representations, volume: the shape of a polyhedron, its vertices and facets
- parametric_generators, convex_pieces: the same with parameters, and for unions
- irrational: the same for a polyhedron with algebraic numbers
- sets: images, sums and differences
- entrywise, projection_cone: one call each
- orbits: facets and vertices up to symmetry
- checkpoints: the file from which an enumeration by orbits resumes
- minimax, matrix_games: two classical linear programs
- files: `read` and `write`
"""
