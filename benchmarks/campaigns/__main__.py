"""The command. It prints each disagreement as it is found, and exits with 1 if there was one."""

import argparse
import sys
import time

from . import hooks
from .runner import CAMPAIGNS, Report, Settings, run_in_batches


def main() -> int:
    parser = argparse.ArgumentParser(
        "python -m benchmarks.campaigns", description="Compare symineq with z3 on seeded cases."
    )
    parser.add_argument("campaign", choices=CAMPAIGNS)
    parser.add_argument("count", type=int, help="how many seeds to run")
    parser.add_argument("--first", type=int, default=0, help="the first seed (default 0)")
    parser.add_argument("--jobs", type=int, default=1, help="how many processes (default 1)")
    parser.add_argument(
        "--timeout", type=float, default=2, help="seconds for each call (default 2; 0 for no limit)"
    )
    parser.add_argument("--plant", choices=hooks.FAULTS, help="put a known fault into symineq")
    parser.add_argument(
        "--no-self-check", action="store_true", help="switch off symineq's check of its own answers"
    )
    parser.add_argument("--no-certify", action="store_true", help="do not certify the answers")
    options = parser.parse_args()

    settings = Settings(
        options.campaign,
        options.timeout or None,
        options.plant,
        not options.no_self_check,
        not options.no_certify,
    )
    seeds = range(options.first, options.first + options.count)
    start, total = time.perf_counter(), Report()
    for report in run_in_batches(settings, seeds, options.jobs):
        for failure in report.failures:
            print(failure, flush=True)
        total.add(report)
    print(f"{options.campaign}, in {time.perf_counter() - start:.0f} s: {total}")
    return 1 if total.failures else 0


if __name__ == "__main__":
    sys.exit(main())
