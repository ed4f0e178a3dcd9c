"""Integer rows and exact linear algebra: the data and arithmetic under every engine.

Rows are sparse tuples. Engines that treat many at once turn them into dense NumPy blocks.

- rows: the sparse integer row, and sums of rows
- dense: blocks of rows as arrays, with exact products and signs
- positivity: proof that a row is a positive sum of others, from approximate weights
- bitsets: histories, and the filter that picks the pairs of rows worth adding up
- adjacency: which rays of a cone are adjacent, from their histories
- hashing: hashes of many whole numbers at once
- whitening: float coordinates in which vectors are spread evenly
- algebra: echelon forms, null spaces and square systems
- intervals: the values left to one column, and the simplest of them
- generators: the record of a polyhedron's vertices, rays and lines
- components: splitting a system into parts that share no column
- graphs: walking a directed acyclic graph without recursion
"""
