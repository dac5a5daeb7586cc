"""Settings for all tests: property tests are quick, and draw the same cases on every run."""

import os

from hypothesis import HealthCheck, settings

# The workers inherit this. They have a core each, and threads on top of that only get in each other's way.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=25,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")
