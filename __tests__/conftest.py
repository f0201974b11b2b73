import json
import os
import time
from pathlib import Path

import pytest

import brickyard_local
from brickyard_local.files import auto_loader
from brickyard_local.spark import start_spark
from brickyard_local.storage import WAREHOUSE


@pytest.fixture(scope="session")
def spark(tmp_path_factory):
    """The Spark of `brickyard run`, with an empty catalog. A path such as `tmp_path` means that local path."""
    class_path = os.environ.get("BRICKYARD_CLASS_PATH")
    if not class_path:
        pytest.fail("Run these tests with `npm run test:python`, which gets Spark and the Delta jars.")
    mounts = [{"pattern": WAREHOUSE, "folder": str(tmp_path_factory.mktemp("tables"))}, {"pattern": "", "folder": "/"}]
    import_path = [Path(brickyard_local.__file__).parents[1], Path(__file__).parents[1] / "notebooks"]
    os.environ.update(
        BRICKYARD_MOUNTS=json.dumps(mounts),
        PYTHONPATH=os.pathsep.join(map(str, import_path)),
        SPARK_LOCAL_IP="127.0.0.1",
        TZ="UTC",
    )
    time.tzset()
    session = start_spark(class_path.split(os.pathsep), tmp_path_factory.mktemp("spark"), size="small")
    auto_loader.install(not_applied=print)
    yield session
    session.stop()
