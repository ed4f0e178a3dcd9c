"""Evidence as the JSON that the checker reads. Each document has passed it before it leaves.

- documents: what all kinds share
- rows: points and Farkas sums
- circuits: models and refutations of a Boolean search
- theorems: the claim of a whole answer, with its proof
- constants: what such a claim may assume of irrational numbers
"""
