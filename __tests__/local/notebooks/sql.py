# Databricks notebook source
# MAGIC %run ./idiom

# COMMAND ----------

from pyspark.sql import functions as F

run("CREATE SCHEMA dialect", "USE dialect")
RAW = """{"owner": "amy", "zip code": "94025", "gone": null,
  "store": {"fruit": [{"weight": 8, "type": "apple"}, {"weight": 9, "type": "pear"}], "bicycle": {"price": 19.95}}}"""
spark.range(1).select(F.lit(RAW).alias("raw")).createTempView("store_data")


@idiom
def qualify_filters_on_a_window():
    rows = "VALUES ('a', 1), ('a', 2), ('b', 3) AS t(k, n)"
    gives(f"SELECT * FROM {rows} QUALIFY row_number() OVER (PARTITION BY k ORDER BY n DESC) = 1", ("a", 2), ("b", 3))


@idiom
def a_path_reads_a_json_string():
    gives("SELECT raw:owner, RAW:OWNER, raw:['owner'], raw:['OWNER'] FROM store_data", ("amy", "amy", "amy", None))
    gives("SELECT raw:`zip code`, raw:gone, raw:store.bicycle FROM store_data", ("94025", None, '{"price":19.95}'))
    gives("SELECT raw:store.fruit[1].type, d.raw:store.fruit[*].weight FROM store_data d", ("pear", "[8,9]"))
    frame = spark.sql("SELECT raw:store.bicycle.price::double, raw:owner FROM store_data WHERE raw:owner = 'amy'")
    assert frame.dtypes == [("price", "double"), ("owner", "string")]
    data = spark.table("store_data").where("raw:owner = 'amy'")
    gives(data.select(F.expr("upper(raw:owner)")).union(data.selectExpr("raw:owner")), "AMY", "amy")


@idiom
def a_path_into_a_variant_gives_a_variant():
    frame = spark.sql("SELECT parse_json(raw):store.fruit[0] AS v, raw:owner FROM store_data")
    assert frame.dtypes == [("v", "variant"), ("owner", "string")]
    gives(frame.selectExpr("v:weight::int", "v:WEIGHT::int"), (8, None))


@idiom
def other_colons_are_left_alone():
    gives(
        "SELECT CAST(named_struct('a', 1) AS STRUCT<a:INT>).a, 'a:b', :n, :t -- x:y",
        (1, "a:b", 2, "it's\\"),
        n=2,
        t="it's\\",
    )


@idiom
def small_spellings_of_databricks():
    gives(
        "SELECT iff(true, 1, 2), 'x'?::int, '7'?::int, getdate() = now(), charindex('b', 'ab')", (1, None, 7, True, 2)
    )


@idiom
def identifier_takes_parameters_in_any_statement():
    named = {"schema": "main.dialect", "view": "v"}
    spark.sql("CREATE TABLE IDENTIFIER(:schema || '.named') AS SELECT 1 AS id", named)
    spark.sql(
        "CREATE VIEW IDENTIFIER(concat(:schema, '.', :view)) AS SELECT * FROM IDENTIFIER(:schema || '.named')", named
    )
    spark.sql("OPTIMIZE IDENTIFIER(:schema || '.named')", named)
    gives("SELECT IDENTIFIER(:f)(IDENTIFIER(:c)) FROM v", 1, f="max", c="id")
    with raises("PARSE_SYNTAX_ERROR"):
        spark.sql("SELECT * FROM IDENTIFIER(:t)", {"t": "v WHERE false"})


@idiom
def identity_columns_count_and_keys_are_not_enforced():
    run("""CREATE TABLE people (id BIGINT GENERATED ALWAYS AS IDENTITY (START WITH 10 INCREMENT BY 5) PRIMARY KEY,
        name STRING, tags MAP<STRING, INT>) CLUSTER BY AUTO TBLPROPERTIES ('delta.targetFileSize' = '32mb',
        delta.autoOptimize.optimizeWrite = true, 'delta.autoOptimize.autoCompact' = 'true')""")
    run("INSERT INTO people (name) SELECT /*+ COALESCE(1) */ * FROM VALUES ('a'), ('b')")
    gives("SELECT id, name FROM people", (10, "a"), (15, "b"))
    run("""CREATE TABLE pets (id INT COMMENT 'Its number', owner BIGINT REFERENCES people,
        CONSTRAINT pets_pk PRIMARY KEY (id) RELY, CONSTRAINT pets_fk FOREIGN KEY (owner) REFERENCES people (id))""")
    run("INSERT INTO pets VALUES (1, 99), (1, 99)")
    with raises("NOT_NULL"):
        run("INSERT INTO pets VALUES (NULL, 10)")
    run("ALTER TABLE pets DROP CONSTRAINT pets_fk", "ALTER TABLE pets ADD FOREIGN KEY (owner) REFERENCES people")
    gives("SELECT max(version) FROM (DESCRIBE HISTORY pets)", 1)


@idiom
def time_travel_with_an_at_sign_and_comments_on_columns():
    run("COMMENT ON COLUMN dialect.pets.id IS 'Its tag'")
    assert spark.table("pets").schema["id"].metadata["comment"] == "Its tag"
    gives("SELECT count(p.id) FROM pets@v0 p", 0)


@idiom
def read_files_infers_types_and_knows_the_file():
    dbutils.fs.put("/read/a.csv", "id,name\n1,x\n")
    query = "SELECT *, _metadata.file_name FROM read_files(:folder, format => 'csv', header => true)"
    gives(query, (1, "x", None, "a.csv"), folder="/read")
    run("CREATE TEMP VIEW later AS SELECT f.name FROM read_files('/read/*.csv') f")
    gives("SELECT * FROM later", "x")


@idiom
def copy_into_loads_each_file_once():
    copy = """COPY INTO copied FROM '/copy' FILEFORMAT = CSV PATTERN = '*.csv'
        FORMAT_OPTIONS ('header' = 'true', 'inferSchema' = 'true') COPY_OPTIONS ('mergeSchema' = 'true'{})"""
    run("CREATE TABLE IF NOT EXISTS copied")
    dbutils.fs.put("/copy/a b[1].csv", "id\n1\n2\n")
    dbutils.fs.put("/copy/ignored.txt", "id\n9\n")
    gives(copy.format(""), (2, 2, 0))
    dbutils.fs.put("/copy/a b[1].csv", "id\n8\n", overwrite=True)
    gives(copy.format(""), (0, 0, 0))
    dbutils.fs.put("/copy/b.csv", "id\n3\n")
    gives(copy.format(""), (1, 1, 0))
    gives("SELECT * FROM copied", 1, 2, 3)
    gives(copy.format(", 'force' = 'true'"), (2, 2, 0))


@idiom
def copy_into_takes_a_query_and_a_failed_one_loads_nothing():
    run("CREATE TABLE events (n INT NOT NULL, file STRING)")
    dbutils.fs.put("/events/a.json", '{"n": "1"}\n{"n": null}')
    copy = "COPY INTO events FROM (SELECT n::int AS n, _metadata.file_name AS file FROM '/events') FILEFORMAT = JSON"
    with raises("NOT_NULL"):
        run(copy)
    dbutils.fs.put("/events/a.json", '{"n": "1"}', overwrite=True)
    run(copy)
    gives("SELECT * FROM events", (1, "a.json"))


@idiom
def grants_and_tags_succeed_on_what_exists():
    run("GRANT SELECT ON TABLE pets TO `analysts`", "ALTER TABLE pets ALTER COLUMN id SET TAGS ('pii' = 'no')")
    with raises("TABLE_OR_VIEW_NOT_FOUND"):
        run("ALTER TABLE nowhere SET TAGS ('a')")


@idiom
def what_cannot_run_says_that_it_needs_databricks():
    for statement in (
        "CREATE SHARE partners",
        "CREATE EXTERNAL LOCATION lake URL 's3://a' WITH (STORAGE CREDENTIAL b)",
        "CREATE OR REFRESH STREAMING TABLE s AS SELECT 1",
        "CREATE TABLE b DEEP CLONE pets",
        "CREATE FUNCTION f() RETURNS INT LANGUAGE PYTHON AS $$ return 1 $$",
        "SELECT ai_query('model', 'text')",
        "SELECT * FROM read_kafka(subscribe => 'a')",
        "SELECT * FROM system.billing.usage",
        "SHOW GRANTS ON pets",
        "SHOW CREATE TABLE pets",
        "CREATE TEMP TABLE t AS SELECT 1",
        "COPY INTO pets FROM '/copy' FILEFORMAT = CSV VALIDATE ALL",
    ):
        with raises("needs Databricks"):
            run(statement)
    with raises("PARSE_SYNTAX_ERROR"):
        run("CREATE TABEL mistake (a INT)")


@idiom
def delete_and_update_take_subqueries():
    rows = "(1, 'a', map(1, 1)), (1, 'a', map(1, 1)), (2, NULL, NULL), (3, 'c', NULL), (4, 'd', NULL)"
    run(f"CREATE TABLE stock AS SELECT * FROM VALUES {rows} AS t(id, name, extra)")
    run("CREATE TEMP VIEW sold AS SELECT * FROM VALUES (1, 'x'), (2, 'y') AS t(id, name)")
    update = "update stock set name = (select max(name) from sold where sold.id = stock.id), id = id + :step"
    gives(f"{update} where exists (select 1 from sold where sold.id = dialect.stock.id)", 3, step=10)
    gives("DELETE FROM dialect.stock AS s WHERE s.id NOT IN (SELECT id + 10 FROM sold) AND name = 'c'", 1)
    gives("WITH last AS (SELECT max(id) FROM stock) DELETE FROM stock WHERE id = (SELECT * FROM last)", 1)
    gives("SELECT id, name FROM stock", (11, "x"), (11, "x"), (4, "d"))


@idiom
def a_view_takes_a_comment_and_temporary_views_are_not_listed():
    run("CREATE VIEW described AS SELECT 1 AS id", "COMMENT ON VIEW described IS 'one row'")
    listed = "information_schema.tables WHERE table_name IN ('described', 'store_data')"
    gives(f"SELECT table_name, comment FROM {listed}", ("described", "one row"))


@idiom
def a_column_can_be_made_not_null():
    run("CREATE TABLE strict AS SELECT 1 AS id", "ALTER TABLE strict ALTER COLUMN id SET NOT NULL")
    with raises("violated"):
        run("INSERT INTO strict VALUES (NULL)")
    run("ALTER TABLE strict ALTER COLUMN id DROP NOT NULL", "INSERT INTO strict VALUES (NULL)")


@idiom
def the_parameters_of_a_warehouse_are_settings():
    run("SET ansi_mode = false", "SET timezone = 'Asia/Tokyo'")
    try:
        gives("SELECT CAST('a' AS INT), current_timezone()", (None, "Asia/Tokyo"))
    finally:
        run("RESET ansi_mode", "SET TIME ZONE 'UTC'")
    with raises("CAST_INVALID_INPUT"):
        gives("SELECT CAST('a' AS INT)")
