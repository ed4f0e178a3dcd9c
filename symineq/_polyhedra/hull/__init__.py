"""The convex hull method: a projection is found as the hull of projected points.

Its cost follows the size of the answer, not of the systems that elimination passes through.

- inner_hull: grows the hull from points that linear programs find
- sparse_hull: the same on a large sparse model, whose equations are not substituted
- images: the hull of the images of the input's vertices and rays
- simplicial: the special case in which the input's vertices and rays need no search
"""
