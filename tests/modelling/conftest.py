from tests.metrics.conftest import _only_expected_warnings  # noqa: F401
