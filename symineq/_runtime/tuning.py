"""Thresholds. None changes what an answer means: only its speed, or in a few cases its length."""

CHUNK_ENTRIES = 1 << 18
FIRST_SUBSET_TESTS = 8
MOST_ENTRIES_FOR_RANGES = 1000
CENTRING_STEPS = 8
MOST_BATCHED_COLUMNS = 64
STALLS_BEFORE_BLAND = 20
HIGHS_ABOVE = 4000
HIGHS_ATTEMPTS = 4
TEXTBOOK_ROWS = 10
HULL_SHARE = {0: 8, 1: 8, 2: 4, 3: 1, 4: 0.15, 5: 0.04, 6: 0.015, 7: 0.003, 8: 0.001}
FOURIER_HEAD_START = 1000
STEPS_OF_GROWTH = 14
DECLARED_ORDER_AFTER = 4000
DECLARED_ORDER_SHARE = 0.5
PRUNE_INPUT_ABOVE = 3
GROWTH_BETWEEN_PRUNINGS = 1.5
NEVER_PRUNED_BELOW = 150
MOST_SPARSE_GROWTH = 32
FACET_PROBES = 32
MOSTLY_FACETS = 0.45
FIRST_CLARKSON_SAMPLE = 128
RAYS_A_BATCH = 512
CLARKSON_ABOVE = 300
PROGRAMS_A_TASK = 200
NEIGHBOURHOOD_RATIO = 8
MOST_ROWS_PRUNED_EXACTLY = 12
FIRST_HULL_BATCH = 64
MOST_SIMPLICIAL_ROWS = 2000
COST_OF_A_TASK = 30_000
MOST_DENSE_COLUMNS = 64

# Symbolic coefficients

# A case tree that needs more splits than this is abandoned for cofactors, unless those would have
# to be taken of more than so many sets of rows.
FEW_SPLITS = 4
MOST_SUBSETS = 20_000
# An answer with more cases than this is shorter, and far sooner found, as a conjunction of clauses.
MOST_CASES = 24
# Each point of the spot check costs one small linear program.
SPOT_CHECKS_ANYWHERE = 3
SPOT_CHECKS_ON_LOCI = 8

# Unions

# Looking for cubes to merge costs a question for each cube and member.
MOST_MERGED_CUBES = 12
