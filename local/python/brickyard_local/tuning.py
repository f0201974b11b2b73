"""Spark's defaults suit a cluster and large data. These settings suit one machine."""

import contextlib
import importlib
import os
from collections.abc import Callable, Iterable
from typing import Literal

from py4j.java_gateway import JavaClass, JavaMember, JavaPackage, JVMView
from pyspark.sql.pandas import utils as versions

SMALL_DATA_BYTES = 4 * 2**20
LARGE_DATA_BYTES = 256 * 2**20

DataSize = Literal["small", "medium", "large"]

ONE_MACHINE = {
    # Spark's 200 and Delta's 50 partitions are only overhead here.
    "spark.sql.shuffle.partitions": str(os.cpu_count() or 2),
    "spark.databricks.delta.snapshotPartitions": "1",
    "spark.sql.sources.parallelPartitionDiscovery.threshold": "100000",
    # VACUUM would list a table's folder in 10,000 Spark tasks.
    "spark.sql.sources.parallelPartitionDiscovery.parallelism": "2",
    # Tasks plan much the same queries. Isolation would give each session its own copy of the generated code.
    "spark.sql.codegen.cache.maxEntries": "2000",
    "spark.sql.artifact.isolation.enabled": "false",
    # Nothing crosses a network, and nobody reads the plans that are kept for the UI.
    "spark.shuffle.compress": "false",
    "spark.broadcast.compress": "false",
    "spark.sql.ui.explainMode": "simple",
    "spark.sql.ui.retainedExecutions": "10",
    # This inspects the Python stack and calls the JVM for every column expression.
    "spark.python.sql.dataFrameDebugging.enabled": "false",
}

# On a few thousand rows, compiling and replanning a query cost more than running it.
SMALL_DATA = {
    "spark.sql.shuffle.partitions": "1",
    "spark.sql.adaptive.enabled": "false",
    "spark.sql.codegen.wholeStage": "false",
    "spark.sql.codegen.factoryMode": "NO_CODEGEN",
    "spark.sql.constraintPropagation.enabled": "false",
    # Each sort and each join would take a page of 64 MB, and the JVM would have to clear it.
    "spark.buffer.pageSize": "1m",
}

ONE_MACHINE_JVM = [
    "-XX:ReservedCodeCacheSize=256m",
    "-XX:+UseParallelGC",
    # Each step in growing to these sizes would cost a full collection.
    "-Xms1g",
    "-XX:MetaspaceSize=256m",
]

# Unless the data is large, a run is over before the optimizing compiler has paid for itself.
QUICK_COMPILER_ONLY = "-XX:TieredStopAtLevel=1"

SMALL_DATA_JVM = [
    QUICK_COMPILER_ONLY,
    # Reusing a little memory is quicker than touching more.
    "-Xmn256m",
    # No code is generated, so this would only verify Spark's own 25,000 classes again.
    "-XX:+UnlockDiagnosticVMOptions",
    "-XX:-BytecodeVerificationRemote",
]

JVM_BY_DATA_SIZE: dict[DataSize, list[str]] = {"small": SMALL_DATA_JVM, "medium": [QUICK_COMPILER_ONLY], "large": []}


def is_tuned() -> bool:
    return os.environ.get("BRICKYARD_SPARK_TUNING") != "off"


def tune_pyspark() -> None:
    _remember_jvm_names()
    _leave_pandas_unimported()


def _leave_pandas_unimported() -> None:
    """PySpark imports its test helpers at its first call, and they import pandas and PyArrow only to check versions."""
    real = dict(vars(versions))
    versions.require_minimum_pandas_version = versions.require_minimum_pyarrow_version = lambda: None
    try:
        importlib.import_module("pyspark.testing.utils")
    finally:
        vars(versions).update(real)


def _remember_jvm_names() -> None:
    """PySpark has the JVM find a class anew for each expression, and each step of its name is sought in every jar."""

    def remembering(look_up: Callable[[object, str], object]) -> Callable[[object, str], object]:
        def remembered(owner: object, name: str) -> object:
            found = look_up(owner, name)
            # Py4J takes any unknown name for a package, also that of a class which is imported later.
            if isinstance(found, JavaClass | JavaMember) or (isinstance(found, JavaPackage) and name.islower()):
                vars(owner)[name] = found
            return found

        return remembered

    for namespace in (JVMView, JavaPackage, JavaClass):
        namespace.__getattr__ = remembering(namespace.__getattr__)


def data_size(folders: Iterable[str]) -> DataSize:
    """Stops looking as soon as it has seen enough."""
    total = 0
    for folder in set(folders):
        for parent, _, names in os.walk(folder):
            # A run that is going on may remove a file between the listing and the look at it.
            with contextlib.suppress(OSError):
                total += sum(os.path.getsize(os.path.join(parent, name)) for name in names)
            if total > LARGE_DATA_BYTES:
                return "large"
    return "medium" if total > SMALL_DATA_BYTES else "small"


def tuning(size: DataSize) -> dict[str, str]:
    memory_gb = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") // 2**30
    memory = {"spark.driver.memory": f"{min(max(memory_gb // 4, 2), 8)}g"}
    return {**ONE_MACHINE, **(SMALL_DATA if size == "small" else {}), **memory}


def jvm_options(size: DataSize) -> list[str]:
    archive = os.environ.get("BRICKYARD_CLASS_ARCHIVE")
    archived = [f'"-XX:SharedArchiveFile={archive}"'] if archive else []
    return [*ONE_MACHINE_JVM, *JVM_BY_DATA_SIZE[size], *archived]
