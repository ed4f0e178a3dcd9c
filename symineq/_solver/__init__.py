"""From a `Query` to an answer in plain records, by the engine that the router names.

- classify: the one router, with the table of what each engine honours
- project, bounds, decide, optimize/: the front of each task
- conjunctions: projections and bounds of rows, numeric or parametric
- unions, union_bounds: the same with Boolean structure or integers, cube by cube
- ratios, reciprocals: variables in denominators, on the way in and on the way out
- known_functions: what is known of functions, as assumptions
- side_conditions: integer parameters, unions in `assume` and facts about functions, used afterwards
- enumeration: bounded integers, value by value
- conditions: formulas as cubes of the sign oracle, to shorten them
- closure: the topological closure
- search: one Boolean search over a query's constraints, with its core and refutation
- check_methods: the methods of `check` on rows
- points: one exact solution of a conjunction with nonlinear terms
- certificates/: evidence, in the JSON that the checker reads

The engines for projection need NumPy, so they load when first called.
"""
