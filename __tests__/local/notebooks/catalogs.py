# Databricks notebook source
# MAGIC %run ./idiom

# COMMAND ----------

from delta.tables import DeltaTable

for catalog in ("dev", "prod"):
    run(f"CREATE CATALOG {catalog} COMMENT 'For {catalog}'", f"CREATE SCHEMA {catalog}.shop")


@idiom
def one_name_in_two_catalogs_is_two_tables():
    run("CREATE TABLE dev.shop.orders COMMENT 'All orders' AS SELECT 1 AS id")
    spark.sql("SELECT 2 AS id").write.saveAsTable("prod.shop.orders")
    gives("SELECT (SELECT id FROM dev.shop.orders), (SELECT id FROM Prod.Shop.Orders)", (1, 2))
    assert not spark.catalog.tableExists("main.shop.orders")


@idiom
def use_catalog_sets_the_catalog_and_its_default_schema():
    gives("SELECT current_catalog(), current_schema()", ("main", "default"))
    run("USE CATALOG prod", "USE SCHEMA shop")
    gives("SELECT current_catalog(), current_schema(), id FROM orders", ("prod", "shop", 2))
    run("USE CATALOG 'dev'")
    gives("SELECT current_catalog(), current_schema(), id FROM shop.orders", ("dev", "default", 1))
    assert spark.catalog.currentCatalog() == "dev"


@idiom
def the_catalog_api_and_new_sessions_know_the_catalogs():
    run("USE CATALOG dev")
    assert spark.catalog.tableExists("orders", "shop")
    assert [table.name for table in spark.catalog.listTables("shop")] == ["orders"]
    gives(spark.newSession().sql("SELECT current_catalog(), id FROM prod.shop.orders"), ("main", 2))


@idiom
def a_temporary_view_leaves_each_catalog_its_own_default_schema():
    run("CREATE TABLE prod.default.notes AS SELECT 1 AS id", "CREATE TEMP VIEW passing AS SELECT 2 AS id")
    gives("SELECT * FROM prod.default.notes", 1)
    run("CREATE TABLE prod.default.copied AS SELECT * FROM passing", "DROP VIEW passing")
    assert not spark.catalog.tableExists("dev.default.copied")


@idiom
def a_catalog_must_exist_and_is_made_once():
    with raises("NO_SUCH_CATALOG_EXCEPTION"):
        run("USE CATALOG nowhere")
    with raises("NO_SUCH_CATALOG_EXCEPTION"):
        run("CREATE SCHEMA nowhere.shop")
    with raises("TABLE_OR_VIEW_NOT_FOUND"):
        spark.table("nowhere.shop.orders")
    with raises("CATALOG_ALREADY_EXISTS"):
        run("CREATE CATALOG dev")
    run("CREATE CATALOG IF NOT EXISTS dev", "CREATE CATALOG named_by_parameter")
    gives("SHOW CATALOGS LIKE '*ev|prod'", "dev", "prod")


@idiom
def a_catalog_is_dropped_only_when_empty_or_with_cascade():
    run("CREATE CATALOG `my-café`", "CREATE SCHEMA `my-café`.`a__b`", "CREATE VIEW `my-café`.a__b.v AS SELECT 1")
    gives("SHOW SCHEMAS IN `my-café`", "a__b", "default", "information_schema")
    with raises("not empty"):
        run("DROP CATALOG `my-café`")
    run("DROP CATALOG `my-café` CASCADE", "DROP CATALOG IF EXISTS `my-café`")
    gives("SHOW CATALOGS 'my*'")


@idiom
def a_schema_may_have_the_name_of_a_catalog():
    run("USE CATALOG dev", "CREATE SCHEMA prod", "CREATE VIEW prod.here AS SELECT 3")
    gives("SELECT * FROM dev.prod.here", 3)
    run("USE SCHEMA prod")
    gives("SELECT current_catalog(), * FROM here", ("dev", 3))
    run("DROP SCHEMA prod CASCADE", "USE SCHEMA default")


@idiom
def delta_commands_follow_the_current_catalog():
    run("USE CATALOG prod", "USE shop")
    DeltaTable.create(spark).tableName("prod.shop.built").addColumn("id", "BIGINT").execute()
    DeltaTable.forName(spark, "built").merge(spark.range(2).alias("new"), "false").whenNotMatchedInsertAll().execute()
    run("ALTER TABLE built ADD CONSTRAINT small CHECK (id < 5)", "ALTER TABLE built DROP CONSTRAINT small")
    run("ALTER TABLE built ADD COLUMN note STRING", "INSERT INTO built VALUES (7, 'x')", "OPTIMIZE built")
    run("CREATE TABLE dev.shop.cloned SHALLOW CLONE built VERSION AS OF 1", "TRUNCATE TABLE built")
    gives("SELECT * FROM dev.shop.cloned", 0, 1)
    gives("SELECT count(*) FROM built", 0)
    run("ALTER TABLE built RENAME TO prod.shop.renamed", "DROP TABLE renamed", "DROP TABLE dev.shop.cloned")


@idiom
def tables_need_not_be_delta():
    run(
        "USE CATALOG dev",
        "CREATE TABLE shop.plain USING parquet AS SELECT 1L AS id",
        "INSERT INTO shop.plain VALUES (2)",
    )
    spark.range(1).write.format("parquet").mode("append").saveAsTable("dev.shop.plain")
    gives("SELECT * FROM dev.shop.plain", 0, 1, 2)
    run("DROP TABLE shop.plain")


@idiom
def a_stream_writes_to_the_current_catalog():
    run("USE CATALOG prod")
    stream = spark.readStream.table("dev.shop.orders").writeStream.trigger(availableNow=True)
    stream.option("checkpointLocation", "/checkpoints/table").toTable("shop.streamed").awaitTermination()
    stream.foreachBatch(lambda batch, _: batch.write.mode("append").saveAsTable("shop.streamed"))
    stream.option("checkpointLocation", "/checkpoints/batch").start().awaitTermination()
    gives("SELECT * FROM prod.shop.streamed", 1, 1)


@idiom
def views_and_functions_belong_to_their_schema():
    run("USE CATALOG dev", "USE shop")
    run("CREATE FUNCTION twice(n INT) RETURNS INT RETURN 2 * n")
    run("CREATE FUNCTION dev.shop.above(n INT) RETURNS TABLE (id INT) RETURN SELECT id FROM orders WHERE id > n")
    run(
        "CREATE VIEW doubled AS SELECT 0 AS n",
        """CREATE OR REPLACE VIEW doubled AS
        SELECT twice(id) AS n, '{"a": "b"}':a FROM orders""",
    )
    run("USE CATALOG prod")
    gives("SELECT n, a, dev.shop.twice(4) FROM dev.shop.doubled", (2, "b", 8))
    gives("SELECT * FROM dev.shop.above(0)", 1)
    assert "twice" in spark.sql("DESCRIBE FUNCTION dev.shop.twice").first()[0]
    gives(spark.range(1).selectExpr("dev.shop.twice(5)"), 10)
    with raises("UNRESOLVED_ROUTINE"):
        run("SELECT shop.twice(1)")


@idiom
def volumes_are_made_in_sql():
    run("CREATE VOLUME dev.shop.files COMMENT 'x'", "CREATE VOLUME IF NOT EXISTS dev.shop.files")
    run("CREATE EXTERNAL VOLUME dev.shop.lake LOCATION 'abfss://lake@shop.dfs.core.windows.net/in'")
    for volume in ("files", "lake"):
        with open(f"/Volumes/dev/shop/{volume}/a.txt", "w") as file:
            file.write("kept")
    gives("SHOW VOLUMES IN dev.shop", ("shop", "files"), ("shop", "lake"))
    gives(spark.sql("LIST '/Volumes/dev/shop/files'").select("name", "size"), ("a.txt", 4))
    run("DROP VOLUME dev.shop.lake")
    assert dbutils.fs.head("abfss://lake@shop.dfs.core.windows.net/in/a.txt") == "kept"
    with raises("SCHEMA_NOT_FOUND"):
        run("CREATE VOLUME dev.nowhere.files")
    with raises("ALREADY_EXISTS"):
        run("CREATE VOLUME dev.shop.files")


@idiom
def information_schema_describes_its_catalog():
    run("USE CATALOG dev")
    tables = "SELECT table_name, table_type, comment FROM dev.information_schema.tables"
    gives(tables, ("orders", "MANAGED", "All orders"), ("doubled", "VIEW", None))
    columns = (
        "SELECT column_name, ordinal_position, data_type FROM information_schema.columns c WHERE c.table_name = :t"
    )
    gives(columns, ("n", 0, "INT"), ("a", 1, "STRING"), t="doubled")
    gives("SELECT table_catalog FROM system.information_schema.tables WHERE table_name = 'orders'", "dev", "prod")
    gives(spark.table("dev.information_schema.catalogs"), ("dev", "For dev"))
    gives("SELECT routine_name FROM information_schema.routines", "above", "twice")
    gives("SELECT volume_name FROM information_schema.volumes", "files")
    gives("SELECT view_definition FROM prod.information_schema.views")
    gives(spark.sql("SHOW TABLES IN shop").where("NOT isTemporary").select("tableName"), "orders", "doubled")
    assert {table.name for table in spark.catalog.listTables("dev.shop")} == {"orders", "doubled"}


@idiom
def python_lists_the_catalogs_that_sql_lists():
    gives("SHOW CATALOGS", *(catalog.name for catalog in spark.catalog.listCatalogs()))
