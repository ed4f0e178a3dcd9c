"""Pictures. `regions` works out a `Scene`, which `painting` hands to matplotlib.

- canvas: access to matplotlib, which only the `plot` extra installs
- curves: regions of the plane with curved boundaries, traced on a grid of floats
- graphs: a derivation drawn in layers, from the inputs on the left to the result
- labels: where in a region to write its number
- lattice: the integer points of a region, each tested exactly
- painting: a `Scene` on matplotlib axes
- polytopes: unions of polyhedra in a window: their faces, edges and corners, found exactly
- regions: from conditions on one to three symbols to a `Scene`
- scene: what a picture shows, in floats
- signs: conditions in two symbols as signs of factors, so that they can be tested on a curve
- window: the box that a picture shows
"""
