"""Thresholds. None changes what an answer means: only its speed, or in a few cases its length."""

# "Halved" and "doubled" give the CPU time relative to the value here, on problems of
# benchmarks/problems.py: the best of two runs on a busy two-core machine, where changes of up to
# 25% are noise. An "estimate" follows from the reason given, and has not been measured.

# Dense blocks

# Entries in a temporary array: enough to hide NumPy's overhead, few enough to stay in cache.
# Halved or doubled: 0.97 to 1.1 on dense-28x9-5, dense-40x12-10 and permutahedron-7.
CHUNK_ENTRIES = 1 << 18
# The subset rule first tries each pair against this many unions. More wastes work on pairs that
# the first few remove, and fewer takes more passes. An estimate.
FIRST_SUBSET_TESTS = 8
# The pair filter thins out the candidates of a group of rows that would test more words than this,
# and halves a group while it has more than so many pairs and rows.
FEWEST_FILTERED_PAIRS = 20_000
PAIRS_IN_A_GROUP = 200_000
ROWS_IN_A_GROUP = 16
# For fewer rows, dropping the bits that they share costs more than it saves. An estimate.
FEWEST_COMPRESSED_ROWS = 8

# Linear programs

# HiGHS guides a program once nonzeros times rank, the cost of exact pivots, is above this. On dense
# random programs of this size it took 3 ms and pivots 13 ms. It still won at 500, by 1 ms in 2, but
# a call that meets only such small programs is spared loading HiGHS and NumPy.
HIGHS_ABOVE = 4000
# Bases from HiGHS, the first and its refinements, that are checked before exact pivots take over.
# Each costs an exact solve. An estimate.
HIGHS_ATTEMPTS = 4
# Pivots without progress before the greedy rule, which is fast but can cycle, gives way to Bland's.
# An estimate.
STALLS_BEFORE_BLAND = 20
# A pivot of the batched float simplex costs columns squared, so wider programs go to HiGHS one by
# one. An estimate.
MOST_BATCHED_COLUMNS = 64
# Vertices kept for warm starts. Each is tried for every program. An estimate.
MOST_POOLED_VERTICES = 2048
# The most Newton steps towards the analytic centre. Each costs an eigendecomposition, and lets rays
# find more facets. An estimate.
CENTRING_STEPS = 8
# The simplest sample point costs two linear programs a column. With more rows times columns than
# this, the fractions of any point are simplified instead. An estimate.
MOST_ENTRIES_FOR_RANGES = 1000

# Fourier–Motzkin elimination

# Černikov's rules alone keep so few rows from growing far, so they are eliminated as in a textbook,
# with linear programs at the end only. An estimate.
TEXTBOOK_ROWS = 10
# Pruning costs far more a row than a step does, so rows may grow by this factor between prunings.
# Halved: 0.85 to 1.5; doubled: 0.8 to 1.3; on dense-24x8-4, sparse-40x20-4, sparse-60x40-30 and
# swell-9-4.
GROWTH_BETWEEN_PRUNINGS = 1.5
# Fewer rows do not pay for setting a pruning up. Halved or doubled: 0.8 to 1.1 on the same four.
NEVER_PRUNED_BELOW = 150
# Rows are tested on the input once they are so many, and so many times the input's rows and
# columns. From 100 to 400 the first made no difference beyond noise on ten small problems.
FEWEST_THINNED_ROWS = 150
THINNING_RATIO = 4
# The first of them to be tested, before any vertex is known. An estimate.
FIRST_SLACK_BATCH = 32
# The rows that then remain are pruned in full if more than this share seem to be implied. An
# estimate.
SHARE_WORTH_PRUNING = 0.15
# What a row costs while that is so, beside one that is pruned in full: 0.02 to 0.15 on
# control-5-14, sparse-50x25-5 and dense-40x12-4.
WEIGHT_OF_A_THINNED_ROW = 0.05
# The input is pruned first if it has more than this many rows a column. With fewer, little of it
# tends to be redundant. An estimate.
PRUNE_INPUT_ABOVE = 3
# A wider system is narrowed and pruned on sparse rows, which have no histories. Halved: 5.7 on
# sparse-70x48-36. Otherwise noise, halved or doubled, there and on sparse-60x40-30 and
# control-3-20.
MOST_DENSE_COLUMNS = 64
# A sparse step that would add more rows is left to the dense steps, whose histories avoid most of
# the redundant ones. An estimate.
MOST_SPARSE_GROWTH = 32

# Redundancy. All but CLARKSON_ABOVE are estimates.

# For this many rows, an exact program for each is quicker than setting up a batch of floats.
MOST_ROWS_PRUNED_EXACTLY = 12
# With more rows, they are tested against a working set of likely facets before each other. Halved:
# 0.85 to 1.25; doubled: from 0.6 on dense-24x8-4 to 1.4 on swell-9-4, with sparse-40x20-4 and
# sparse-60x40-30 between.
CLARKSON_ABOVE = 300
# If more than this share of so many probed rows are facets, a working set has little to save.
MOSTLY_FACETS = 0.45
FACET_PROBES = 32
# Rows tested against the first working set. It lacks many facets, so large samples are wasted.
FIRST_CLARKSON_SAMPLE = 128
# Rays shot at once. Shooting ends after a batch that finds few new facets.
RAYS_A_BATCH = 512
# With more rows than this times the columns squared, an exact program starts from the few that
# floats point to. In many columns it has to start again too often.
LOCAL_PROGRAM_RATIO = 10
# The rows near a row are worth a program of their own while the system is this many times larger.
NEIGHBOURHOOD_RATIO = 8
# So many of a row's columns are tried, one at a time, for a way past it that needs no program.
MOST_PUSHED_COLUMNS = 3

# The convex hull method and the portfolio

# By the number of columns kept: the facets that the hull may try for each row that Fourier's method
# is expected to make. The hull's cost follows the number of vertices, which soars with dimension.
# Halved: 1.0 to 1.4; doubled: 0.7 to 1.9; on dense-24x8-4, dense-60x15-3, sparse-40x20-4 and
# control-4-12, which keep 3 or 4 columns. The other entries are estimates.
HULL_SHARE = {0: 8, 1: 8, 2: 4, 3: 1, 4: 0.15, 5: 0.04, 6: 0.015, 7: 0.003, 8: 0.001}
# The hull waits until it is owed this much work, so that Fourier's method finishes small problems
# alone. Halved or doubled: 0.75 to 1.1 on the same four.
FOURIER_HEAD_START = 1000
# Facets tested at once, at least. Larger batches are cheaper a facet, but the first points found
# cut off many of the others. Halved or doubled: 0.95 to 1.2 on the same four.
FIRST_HULL_BATCH = 64
# Fourier's expected cost assumes that rows grow for at most this many more steps. A larger value
# brings the hull in sooner. An estimate.
STEPS_OF_GROWTH = 14
# In a sparse block, the order in which the variables were declared may follow the problem's
# structure and beat the order of least growth. It is tried as well after this many rows, with this
# share of the work. Estimates.
DECLARED_ORDER_AFTER = 4000
DECLARED_ORDER_SHARE = 0.5
# With more rows, the test for a simplex would cost more than sparse Fourier steps. An estimate.
MOST_SIMPLICIAL_ROWS = 2000

# Large sparse models. Estimates.

# A model may go to the hull with its equations, if it keeps so few columns and hides so many. The
# answer's size soars with the first, and below the second substitution is cheap anyway.
MOST_KEPT_OF_A_MODEL = 4
FEWEST_HIDDEN_IN_A_MODEL = 30
# Substitution is tried first. It has failed once it has written this many terms for each that the
# model has, or a pivot has this many bits.
SUBSTITUTION_WORK = 40
SUBSTITUTION_PIVOT_BITS = 200
# Facets tested before the hull is updated. More fill the workers, but more are cut off untested.
SPARSE_HULL_BATCH = 64

# The route through generators. Estimates. Its work is that of double description, below.

# It gets this much work for each row that Fourier's method is expected to make, less a head start.
IMAGE_SHARE = 3
HEAD_START_OVER_IMAGES = 5000
# With numbers of over 50 bits it gets so many times more, since floats guide the others badly.
LONG_NUMBERS_FACTOR = 10
# The input's generators may take this share. If they are many, their hull will cost far more.
SHARE_OF_THE_GENERATORS = 0.1
# `facet_orbits` tries this long for the generators, before it projects in full.
WORK_FOR_FEW_IMAGES = 200_000

# Double description. A unit of work is about a microsecond. Estimates.

# The cost of NumPy's calls for one cut, however small the cone.
WORK_OF_A_CUT = 300
# With more points than this for each coordinate, most are likely to be inside the hull.
SCATTERED_ABOVE = 8
# Other orders of the cuts are tried after this much work, if so many times more is ahead.
WORK_BEFORE_REORDERING = 150_000
REORDERING_RATIO = 4
# The cost of removing redundant normals, for each entry. It is paid once more than that is ahead.
WORK_OF_PRUNING = 1000
# With fewer rays on one side of a cut, hashing and tables do not repay their setting up.
FEWEST_RAYS_A_SIDE = 150
# A table has 256 entries for each 8 cuts, and a bit in each for every ray. The first is small,
# since a few rays rule out most pairs, and the largest still fits the cache.
MOST_TABULATED_CUTS = 256
RAYS_IN_THE_FIRST_TABLE = 256
MOST_RAYS_IN_A_TABLE = 4096
# More pairs and rays than this are split by a cut, if that spares such a share of the tests.
FEWEST_SPLIT_UNIONS = 5000
LEAST_GAIN_OF_A_SPLIT = 0.1
# Pairs that share one set of tables, which bounds their memory.
PAIRS_A_BATCH = 2_000_000

# Symmetry. Estimates.

# Double description does this much work before a group is sought, so small cones never pay for one.
WORK_BEFORE_SYMMETRY = 30_000
# The work of treating one orbit, and the orbits that are expected however large the group is.
WORK_OF_A_CLASS = 10_000
FEWEST_CLASSES = 5
# Under a group smaller than this, the estimate is raised in proportion, up to so many times.
LARGE_GROUP = 10_000
MOST_CAUTION = 50
# A colour is kept for each pair of normals. No group is sought unasked for more normals than this,
# and so many colours count as one row towards `max_rows`.
MOST_COLOURED_NORMALS = 3000
COLOURS_AS_A_ROW = 125
# Tyler's iteration settles in a few dozen steps, or not at all.
ISOTROPIC_STEPS = 150
# A search that is only to save time gives up after so many branches for each normal. An exact test
# that fails costs as much as so many branches.
BRANCHES_A_NORMAL = 50
BRANCHES_IN_A_TEST = 100
# Refining labels costs the square of their number, so with more it is done only at the root.
MOST_REFINED_POINTS = 100
# Orbits treated between two checkpoints. Their tight normals may exceed the fewest by this factor,
# so that the dear ones wait, and can perhaps be spared.
CLASSES_A_BATCH = 32
BATCH_SPREAD = 1.2
# The simplest member of an orbit is found for certain among so many. In a larger orbit a descent
# follows the best few images, until so many steps in a row have found nothing simpler.
MOST_MEMBERS_COMPARED = 50_000
WIDTH_OF_A_DESCENT = 300
STALLS_IN_A_DESCENT = 8

# Parallel tasks. Larger ones save round trips, and smaller ones balance the load. Estimates.

# Bases checked in one task, times their columns squared.
COST_OF_A_TASK = 30_000
# Chunks of the float simplex that are handed out together.
PROPOSING_TASKS_AT_ONCE = 64
# Warm-started linear programs in one task, which has to set their model up again.
PROGRAMS_A_TASK = 200
# The tasks that one batch of orbits, facets or pairs is cut into, and the fewest pairs in one.
TASKS_A_BATCH = 8
PAIRS_A_TASK = 10_000_000
# The subset rule costs more a pair, so it is spread sooner.
FEWEST_SPREAD_PAIRS = 3_000_000

# Symbolic coefficients

# A case tree that needs more splits than this is abandoned for cofactors, unless those would have
# to be taken of more than so many sets of rows.
FEW_SPLITS = 4
MOST_SUBSETS = 20_000
# Each point of the spot check costs one small linear program.
SPOT_CHECKS_ANYWHERE = 3
SPOT_CHECKS_ON_LOCI = 8

# Unions

# Looking for cubes to merge costs a question for each cube and member.
MOST_MERGED_CUBES = 12

# A question that only shortens an answer is given up after the sign oracle has refuted so many of
# its cubes. An estimate.
MOST_REFUTED_CUBES = 40

# An integer that has no closed form is tried value by value, if it has fewer than this.
MOST_LISTED_VALUES = 1000
# A nonlinear question in integers is split at a fractional value at most so many times. Each part
# is a question for the sign oracle. An estimate.
MOST_INTEGER_SPLITS = 30

# Value functions. Estimates.

# A maximum of minima takes a question for each value and piece, and is not sought past so many.
MOST_LATTICE_QUESTIONS = 600
# With more regions, the conditions of a `Piecewise` are left as they were found.
MOST_SHORTENED_PIECES = 40

# Algebraic numbers

# Adjoining a root takes a linear system and a factorisation of the algebra's dimension, which is
# the field's degree times the root's. FLINT cannot be stopped during either. Estimates.
MOST_FIELD_DEGREE = 32
MOST_ALGEBRA_DIMENSION = 144

# The sign oracle

# z3's `rlimit` for a question that only shortens an answer: a base, a share for each atom, and a
# ceiling. z3 does not count the size of its numbers, so the time grows much faster than the limit.
# Of 130 hard questions from random systems, the slowest took 0.02 s at 15,000 and 0.5 s at 30,000.
# At 50,000 single questions took over a second. Other variable orders and nlsat's other parameters
# did not help. (z3 5.5)
RLIMIT_BASE = 12_000
RLIMIT_PER_ATOM = 600
RLIMIT_CEILING = 40_000
# A question that decides an answer goes on to these. z3 counts at best about 2,500,000 a second.
DECIDING_RLIMITS = (1_000_000, 200_000_000)
# Before each, so many orders of the variables get the ceiling. On one question that z3's own order
# did not settle in 20 minutes, 3 random orders of 8 took under 3 ms.
SHUFFLED_ORDERS = 12
# The search for a certificate gives up sooner. Five atoms of degree up to 4 in three variables took
# 0.01 s at 40,000, up to 2 s at 160,000, and over 12 s at 1,000,000.
CERTIFYING_RLIMITS = (120_000,)
# The largest degree, and terms times bits of a coefficient, of a polynomial that is given to z3.
# At an rlimit of 20,000, three sparse atoms in two variables took 0.1 s at degree 8, 0.4 s at 16,
# and over 1.5 s at 32. The other three limits are not tuned.
TIDYING_DEGREE = 16
TIDYING_BITS = 1 << 16
DECIDING_DEGREE = 1_000
DECIDING_BITS = 1 << 24
# With many samples, a longer cube is cut down to a few suspects before z3 sees it.
FEW_ATOMS = 7
# In showing that cubes cover a region: the parts with no rational point that may be cut further.
# On the four hardest systems of benchmarks/parametric.py, 6 gave a quarter more atoms than 0 or 1.
# Those have dense samples. For smaller problems the number is an estimate.
DOUBTFUL_PARTS_IF_DENSE = 1
DOUBTFUL_PARTS = 20

# Samples. Four times as many shortened those four answers by under 10%, in 10% more time.
SAMPLES_ANYWHERE = 900
SAMPLES_ON_A_BOUNDARY = 4
MOST_SAMPLED_BOUNDARIES = 300
# Floats give the signs at all the samples in the time of about this many exact ones. An estimate.
MOST_EXACT_SIGNS = 60

# Two-level formulas

# With no more polynomials, z3's models are samples enough. An estimate.
FEW_POLYNOMIALS = 10
# The cubes to choose a first guess from, and the guesses to try. Estimates.
SEEDS_FOR_PRIMES = 30
MOST_GUESSES = 25
# Each question for z3 costs 1, and one that it gives up on costs more, as it does in time. This
# allowance lasts about 3 s on the hardest systems of benchmarks/parametric.py.
QUESTIONS_FOR_A_FORMULA = 800
COST_OF_GIVING_UP = 4

# The bits that the Taylor shifts may write in isolating the roots of one polynomial. The first
# admits a**9999 - a - 1, which takes 2 s, and (1 + a)**2000 - 2, which takes 0.1 s.
TIDYING_ISOLATION_BITS = 1 << 29
DECIDING_ISOLATION_BITS = 1 << 34
# Larger shifts and products are split. One shift of degree 9999, with 3e8 bits, took 2.5 s.
BITS_AT_ONCE = 1 << 25
# Above this degree a polynomial is evaluated in pieces. FLINT took 3.6 s for (1 + a)**9999 at 1/5.
EVALUATION_DEGREE = 64

# The largest polynomials that are factored: total degree, and terms times bits. In three variables
# products of differences of powers took up to 0.03 s at degree 24, and one took 15 s at degree 60.
# In one, a**180 - 1 took 0.03 s, and the Swinnerton-Dyer polynomial of degree 128 took 0.1 s.
FACTOR_DEGREE = 24
FACTOR_DEGREE_UNIVARIATE = 200
FACTOR_BITS = 1 << 20
# The largest that get a squarefree decomposition instead, by the size of their dense form.
# ((1 + a)**2850 - 2)**2, which has 2**25 bits, took 2.5 s.
SQUAREFREE_BITS = 1 << 24
# An equation is not substituted into a high power if the work is estimated at more bits. Not tuned.
SUBSTITUTION_BITS = 1 << 27
# A longer polynomial is not looked up by its text, which took 0.4 s for (1 + a)**9999.
TERMS_IN_A_KEY = 100

# Certificates

# Sums of two bounds, over all the variables, up to which a proof takes one variable at a time. Coq
# can follow only such proofs. Beyond it, three arguments get this allowance in turn, and then four
# times as much, until one is enough. An estimate.
FIRST_PROOF_ALLOWANCE = 1500
# So many sums are derived in one batch of floats, if there are enough to set one up. Estimates.
SUMS_A_BATCH = 2000
FEWEST_BATCHED_SUMS = 40
# With more rows times columns, the first questions of a search go to HiGHS. An estimate.
MOST_ENTRIES_FOR_PIVOTS = 5000
QUESTIONS_FOR_HIGHS = 4
# Products of pairs are tried at once for a conflict of so few comparisons. An estimate.
MOST_ATOMS_MULTIPLIED = 8
# Integers get their values from solutions that a search finds, which need not end. Estimates.
MOST_INTEGER_WITNESSES = 150
MOST_BISECTIONS = 400
