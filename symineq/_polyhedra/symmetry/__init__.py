"""The symmetries of a cone, and the enumeration of its rays one orbit at a time.

A symmetry is a permutation of the cone's normals that a linear map brings about, up to a positive
factor on each. It acts on a ray through the ray's *incidence*, the set of normals tight at it.

- colours: numbers on the pairs of normals that every symmetry preserves
- search: the permutations that preserve a colouring, by backtracking
- group: a permutation group as a chain of stabilisers
- maps: the exact test that a permutation is a symmetry, which also gives its linear map
- action: the group of a cone, acting on its rays
- completion: a colouring that shows every symmetry, where normals have no natural length
- classes: the orbits of rays found so far, one member of each
- decomposition: the adjacency decomposition method
- journal: a checkpoint of a decomposition, in a file
"""
