"""Settings and fixtures that all tests share."""

import signal

import pytest
from hypothesis import HealthCheck, settings

import orthobar as ob

# The same examples on every run, and no verdict that depends on the speed of the machine.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")

# A background job starts with Ctrl-C ignored, and so would the processes that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def restore_threads():
    """Lets a test call `set_num_threads`."""
    count = ob.get_num_threads()
    yield
    ob.set_num_threads(count)
