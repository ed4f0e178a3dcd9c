"""What every engine needs from the running call, kept in context variables instead of arguments.

- limits: the timeout, the row limit, Ctrl-C and progress
- notices: warnings that point at the caller's line
- parallel: spreading independent tasks over workers
- files: writing a file so that a failure leaves the old one whole
- tuning: the thresholds, each with how it was chosen
"""
