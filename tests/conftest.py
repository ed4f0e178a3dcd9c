import gc

import pytest


@pytest.fixture(autouse=True, scope="module")
def _spare_the_collector():
    """Caches grow to millions of objects, which each full collection would walk again."""
    gc.set_threshold(20_000)
    gc.freeze()
    yield
    gc.freeze()
