"""Does a little of what jobs do, in a JVM that writes the classes that it has loaded to an archive as it ends."""

import json
import os
import sys
import tempfile
from pathlib import Path
from typing import Any

from brickyard_local.spark import start_spark

STATEMENTS = [
    "CREATE SCHEMA a",
    """CREATE TABLE a.t PARTITIONED BY (kind) AS
    SELECT id, kind, current_timestamp() AS at, rank() OVER (PARTITION BY kind ORDER BY id) AS place FROM rows""",
    """MERGE INTO a.t USING (SELECT id, kind, max(at) AS at, count(*) AS place FROM a.t JOIN rows USING (id, kind)
    GROUP BY ALL) s ON t.id = s.id WHEN MATCHED THEN UPDATE SET * WHEN NOT MATCHED THEN INSERT *""",
    "CREATE OR REPLACE TABLE a.u AS SELECT DISTINCT id, explode(array(kind)) FROM a.t UNION SELECT 1, 'b' ORDER BY id",
]


def warm_up(archive: str, class_path: list[str], scratch: Path) -> None:
    os.environ.update(
        BRICKYARD_MOUNTS=json.dumps([{"pattern": "", "folder": str(scratch)}]),
        BRICKYARD_SPARK_CONF="spark.driver.extraJavaOptions=-XX:ArchiveClassesAtExit=archive",
    )
    spark = start_spark(class_path, scratch, size="small")
    (scratch / "rows.csv").write_text("id,kind\n1,a\n")
    spark.read.csv("/rows.csv", header=True, inferSchema=True).localCheckpoint().createTempView("rows")
    for statement in STATEMENTS:
        spark.sql(statement).collect()
    spark.createDataFrame([(1,)], "id INT").write.json("/json")
    spark.read.json("/json").collect()

    gateway: Any = spark.sparkContext._gateway
    spark.stop()
    gateway.proc.stdin.close()
    gateway.proc.wait()
    # A JVM that cannot write archives still runs jobs.
    if (scratch / "archive").exists():
        (scratch / "archive").rename(archive)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(dir=os.path.dirname(sys.argv[1])) as folder:
        warm_up(sys.argv[1], sys.argv[2:], Path(folder))
