import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of other people's data: roads, published sums and front files."""
    folder = os.environ.get("PARETOBENCH_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("PARETOBENCH_DATA does not name a folder")
    return Path(folder).resolve()
