import pytest

from ptgospa_cvx.probes import unprobed


@pytest.fixture(autouse=True, scope="module")
def _random_sets_need_not_line_up():
    with unprobed():
        yield
