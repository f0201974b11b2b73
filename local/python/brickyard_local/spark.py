"""Starts Spark with Delta Lake, set up to behave like a cluster."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path

from pyspark import SparkConf, SparkContext
from pyspark.java_gateway import launch_gateway
from pyspark.sql import SparkSession

from brickyard_local.storage import SCHEMES, WAREHOUSE
from brickyard_local.tuning import DataSize, is_tuned, jvm_options, tune_pyspark, tuning

LIKE_DATABRICKS = {
    "spark.app.name": "brickyard",
    "spark.master": "local[*]",
    "spark.driver.host": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    "spark.python.daemon.module": "brickyard_local.udf_daemon",
    "spark.sql.session.timeZone": "UTC",
    "spark.sql.sources.default": "delta",
    "spark.sql.extensions": "io.delta.sql.DeltaSparkSessionExtension",
    "spark.sql.catalog.spark_catalog": "org.apache.spark.sql.delta.catalog.DeltaCatalog",
    # Delta's parser drops a statement's parameters unless they are bound the way that Spark 4.0 bound them.
    "spark.sql.legacy.parameterSubstitution.constantsOnly": "true",
    "spark.sql.catalog.brickyard_functions": "brickyard.JsonPath",
    "spark.sql.catalogImplementation": "in-memory",
    # The saved catalog has no partitions, so Spark must find them in the folders.
    "spark.sql.hive.manageFilesourcePartitions": "false",
    "spark.sql.warehouse.dir": f"dbfs:{WAREHOUSE}",
    "spark.sql.streaming.checkpointFileManagerClass": (
        "org.apache.spark.sql.execution.streaming.checkpointing.FileSystemBasedCheckpointFileManager"
    ),
    "spark.hadoop.fs.defaultFS": "dbfs:///",
    **{f"spark.hadoop.fs.{scheme}.impl": "brickyard.StorageFileSystem" for scheme in SCHEMES},
    **{f"spark.delta.logStore.{scheme}.impl": "io.delta.storage.LocalLogStore" for scheme in SCHEMES},
}


def start_spark(
    class_path: Sequence[str], scratch: Path, size: DataSize, inherited_files: Sequence[int] = ()
) -> SparkSession:
    """BRICKYARD_SPARK_TUNING=off gives Spark's stock settings, and BRICKYARD_SPARK_CONF adds `name=value` words."""
    tuned = is_tuned()
    if tuned:
        tune_pyspark()
    settings = {
        **LIKE_DATABRICKS,
        **(tuning(size) if tuned else {}),
        "spark.driver.extraClassPath": os.pathsep.join(class_path),
        "spark.driver.defaultJavaOptions": " ".join(
            ["-Duser.timezone=UTC", f'"-Djava.io.tmpdir={scratch}"', *(jvm_options(size) if tuned else [])]
        ),
        **dict(word.partition("=")[::2] for word in os.environ.get("BRICKYARD_SPARK_CONF", "").split()),
    }
    os.environ["PYSPARK_PYTHON"] = sys.executable
    conf = SparkConf().setAll(list(settings.items()))
    gateway = launch_gateway(conf, popen_kwargs={"pass_fds": inherited_files, "cwd": scratch})
    return SparkSession(SparkContext(conf=conf, gateway=gateway))
