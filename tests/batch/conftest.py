import pytest


@pytest.fixture(autouse=True)
def _always_in_empty_folder(in_empty_folder):
    """Jobs write where they run."""
