"""What the quick run of the tests leaves to the slow one."""

import pytest
from hypothesis import settings

# For a property that is dear to check: a third of the examples that the profile asks for.
FEW_EXAMPLES = settings().max_examples // 3


def slow(*values):
    """Values of a parameter that `make test` leaves to `make test-slow`."""
    return [pytest.param(value, marks=pytest.mark.slow) for value in values]
