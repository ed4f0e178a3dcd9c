"""What every engine needs from the running call.

The limits and the workers are kept in context variables, so that no function has to pass them on.

- limits: the timeout, the row limit, Ctrl-C and progress
- notices: warnings that point at the caller's line
- parallel: spreading independent tasks over workers
- files: writing a file so that a failure leaves the old one whole
- tuning: the thresholds, each with how it was chosen
"""
