"""Warnings about options that cannot apply."""

import sys
import warnings

_OURS = ("symineq.", "contextlib")


def warn(message: str) -> None:
    """Issue a `UserWarning` that points at the first caller outside the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(_OURS):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UserWarning, stacklevel=level)
