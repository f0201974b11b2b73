"""One Spark that tasks share, as on a job cluster. Each gets a session and a gateway of its own."""

import contextlib
import secrets
import threading
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from py4j.protocol import Py4JError

from brickyard_local.catalog import CatalogFile
from brickyard_local.spark import start_spark
from brickyard_local.spark_catalog import SavedCatalog
from brickyard_local.storage import storage_folders
from brickyard_local.tuning import data_size

STOP_SECONDS = 10


class SparkCluster:
    def __init__(self, file: CatalogFile, class_path: Sequence[str], scratch: Path, lock: int | None) -> None:
        """Without the `lock`, this only reads. The JVM inherits it, so it is held until the last writer is gone."""
        self._spark = start_spark(class_path, scratch, data_size(storage_folders()), [] if lock is None else [lock])
        self._context: Any = self._spark.sparkContext
        self._open: dict[str, tuple[Any, Any]] = {}
        catalog = SavedCatalog(self._spark, file)
        catalog.restore()
        if lock is not None:
            catalog.keep_saved(self._context._gateway)

    def open(self, name: str) -> dict[str, object]:
        """Call this from a thread of its own: the gateway's threads inherit that thread's job group and session."""
        jvm, secret = self._context._jvm, secrets.token_hex(32)
        session = self._spark._jsparkSession.newSession()
        jvm.org.apache.spark.sql.classic.SparkSession.setActiveSession(session)
        self._context.setJobGroup(name, name, interruptOnCancel=True)
        # A gateway can call back into one process only, and foreachBatch needs that.
        builder = getattr(jvm, "py4j.ClientServer$ClientServerBuilder")(session)
        gateway = builder.javaPort(0).authToken(secret).autoStartJavaServer(False).build()
        gateway.startServer(True)
        self._open[name] = (session, gateway)
        return {"port": gateway.getJavaServer().getListeningPort(), "secret": secret}

    def close(self, name: str) -> None:
        """Stops whatever the task left going. A merge is several Spark jobs, so its later ones are refused too."""
        session, gateway = self._open.pop(name)
        self._context._jsc.sc().cancelJobGroupAndFutureJobs(name)
        session.interruptAll()
        for stream in session.streams().active():
            with contextlib.suppress(Py4JError):
                stream.stop()
        tracker, deadline = self._context.statusTracker(), time.monotonic() + STOP_SECONDS
        while set(tracker.getActiveJobsIds()) & set(tracker.getJobIdsForGroup(name)) and time.monotonic() < deadline:
            time.sleep(0.05)
        threading.Thread(target=gateway.shutdown, daemon=True).start()
