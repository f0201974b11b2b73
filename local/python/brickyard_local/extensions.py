"""What Databricks adds to PySpark's own classes."""

from collections.abc import Callable
from fnmatch import fnmatch
from typing import Any

from pyspark.errors import SparkNoSuchElementException
from pyspark.sql import Catalog, DataFrameReader, DataFrameWriter
from pyspark.sql.catalog import CatalogMetadata
from pyspark.sql.conf import RuntimeConfig
from pyspark.sql.streaming.readwriter import DataStreamWriter

from brickyard_local.errors import NeedsDatabricks
from brickyard_local.metastore import Metastore
from brickyard_local.session import replace

NotApplied = Callable[[str], None]

# Spark would pass over these in silence.
IGNORED_READ_OPTIONS = {
    "badrecordspath": "bad records are read as the option mode says",
    "rescueddatacolumn": "spark.read gives no such column; read_files and Auto Loader do",
}


def install(not_applied: NotApplied) -> None:
    replace(DataStreamWriter, "table", DataStreamWriter.toTable)
    replace(Catalog, "listCatalogs", _list_catalogs)
    _accept_settings()
    _pass_over_clustering(not_applied)
    _report_read_options(not_applied)


def _list_catalogs(catalog: Catalog, pattern: str | None = None) -> list[CatalogMetadata]:
    names = Metastore(catalog._sparkSession).catalogs()
    return [CatalogMetadata(name, None) for name in names if fnmatch(name, pattern or "*")]


def _accept_settings() -> None:
    get_value, set_value = RuntimeConfig.get, RuntimeConfig.set

    def get(settings: RuntimeConfig, key: str, *default: Any, **named: Any) -> Any:
        try:
            return get_value(settings, key, *default, **named)
        except SparkNoSuchElementException:
            if not key.startswith("spark.databricks."):
                raise
            instead = f"To run without it, set BRICKYARD_SPARK_CONF={key}=VALUE."
            raise NeedsDatabricks(f"The setting {key}", instead) from None

    def set_unless_automatic(settings: RuntimeConfig, key: str, value: Any) -> None:
        if (key, value) != ("spark.sql.shuffle.partitions", "auto"):
            set_value(settings, key, value)

    replace(RuntimeConfig, "get", get)
    replace(RuntimeConfig, "set", set_unless_automatic)


def _pass_over_clustering(not_applied: NotApplied) -> None:
    """Delta Lake takes clustering in SQL, but not from a writer that overwrites."""

    def cluster_by(writer: object, *columns: object) -> object:
        not_applied(f"clusterBy({', '.join(map(repr, columns))})")
        return writer

    for writer in (DataFrameWriter, DataStreamWriter):
        replace(writer, "clusterBy", cluster_by)


def _report_read_options(not_applied: NotApplied) -> None:
    set_option = DataFrameReader.option

    def option(reader: DataFrameReader, key: str, value: Any) -> DataFrameReader:
        if instead := IGNORED_READ_OPTIONS.get(key.lower()):
            not_applied(f"{key}, so {instead}")
        return set_option(reader, key, value)

    replace(DataFrameReader, "option", option)
