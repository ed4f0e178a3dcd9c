"""Thresholds. None changes what an answer means: only its speed, or in a few cases its length."""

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
