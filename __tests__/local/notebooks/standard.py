# Databricks notebook source
# MAGIC %run ./idiom

# COMMAND ----------


@idiom
def standard_compute_refuses_rdds_and_dbfs_paths_but_not_settings():
    with raises("Standard compute with runtime 16.4 does not support the RDD API"):
        spark.range(1).rdd.count()
    with raises("local file paths under /dbfs"):
        open("/dbfs/a.txt").close()
    spark.conf.set("spark.sql.caseSensitive", "true")
    assert spark.sparkContext is sc
    gives("SELECT current_catalog()", "initial")


@idiom
def a_runtime_before_17_is_not_in_ansi_mode():
    gives("SELECT CAST('a' AS INT), 1 / 0", (None, None))
