"""Expected values follow Databricks' pages on Auto Loader's schema inference and evolution, and on `read_files`."""

import csv
import gzip
import io
import json
import random
from datetime import date
from itertools import count

import pytest
from pyspark.errors import StreamingQueryException
from pyspark.sql import types as T

from brickyard_local.files import read_files
from brickyard_local.files.inference import with_hints
from brickyard_local.files.options import Options
from brickyard_local.files.records import records_in


class Landing:
    names = count()

    def __init__(self, spark, folder):
        self.spark, self.folder, self.name = spark, folder, f"arrived_{next(self.names)}"

    def add(self, name, *lines):
        file = self.folder / "in" / name
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text("\n".join(line if isinstance(line, str) else json.dumps(line) for line in lines))

    def stream(self, file_format="json", schema=None, options=None, **own):
        own = {"format": file_format, "schemaLocation": str(self.folder / "state"), **own}
        reader = self.spark.readStream.format("cloudFiles").options(**(options or {}))
        reader = reader.options(**{f"cloudFiles.{name}": value for name, value in own.items()})
        return reader.load(str(self.folder / "in"), schema=schema)

    def new_rows(self, stream):
        """What one more start of the stream reads, with the rescued data parsed and its file by name."""
        rows = []
        writer = stream.writeStream.foreachBatch(lambda batch, _: rows.extend(batch.collect()))
        writer.trigger(availableNow=True).start(checkpointLocation=str(self.folder / "state")).awaitTermination()
        return sorted(map(plain, rows), key=str)


def plain(row):
    values = row.asDict(recursive=True)
    if rescued := values.get("_rescued_data"):
        values["_rescued_data"] = json.loads(rescued)
        values["_rescued_data"]["_file_path"] = values["_rescued_data"]["_file_path"].rpartition("/")[2]
    return tuple(values.values())


@pytest.fixture
def landing(spark, tmp_path):
    return Landing(spark, tmp_path)


def test_json_is_strings_each_file_is_read_once_and_a_new_column_fails_the_stream_once(landing):
    landing.add("day=2030-01-01/a.json", '{"price": 12345678.90, "id": 1, "user": {"age": 7}}')
    stream = landing.stream()
    assert stream.dtypes == [(name, "string") for name in ("id", "price", "user", "day", "_rescued_data")]
    assert landing.new_rows(stream.select("*", "_metadata.file_name")) == [
        ("1", "12345678.90", '{"age":7}', "2030-01-01", None, "a.json")
    ]

    landing.add("day=2030-01-02/b.json", {"id": 2, "colour": "red"})
    with pytest.raises(StreamingQueryException, match=r"UNKNOWN_FIELD_EXCEPTION.*b\.json has columns .*: colour"):
        landing.new_rows(landing.stream().drop("_rescued_data"))
    assert landing.new_rows(landing.stream()) == [("2", None, None, "red", "2030-01-02", None)]
    assert sorted(file.name for file in (landing.folder / "state/_schemas").iterdir()) == ["0", "1"]


def test_what_does_not_fit_by_name_case_or_type_is_rescued(landing):
    def stream():
        hints = "user.born DATE, tags MAP<STRING, INT>"
        return landing.stream(inferColumnTypes=True, schemaEvolutionMode="rescue", schemaHints=hints)

    landing.add("a.json", {"id": 1, "user": {"born": "2001-02-03", "score": 1.5}})
    assert stream().dtypes[:3] == [
        ("id", "bigint"),
        ("user", "struct<born:date,score:double>"),
        ("tags", "map<string,int>"),
    ]
    landing.add("b.json", {"id": "two", "user": {"score": 2, "nick": "x"}}, {"ID": 3, "tags": {"a": 1}, "new": [1]})
    assert landing.new_rows(stream()) == [
        (1, {"born": date(2001, 2, 3), "score": 1.5}, None, None),
        (None, None, {"a": 1}, {"ID": 3, "new": [1], "_file_path": "b.json"}),
        (None, {"born": None, "score": 2.0}, None, {"id": "two", "user": {"nick": "x"}, "_file_path": "b.json"}),
    ]


def test_csv_columns_go_by_each_files_header(landing):
    landing.add("a.csv", "id;name", '1;"Ann; Jr"')
    landing.add("b.csv", "name;id", "Bob;x;more")
    stream = landing.stream("csv", "id INT, name STRING", {"sep": ";", "header": True}, schemaEvolutionMode="rescue")
    assert landing.new_rows(stream) == [
        (1, "Ann; Jr", None),
        (None, "Bob", {"id": "x", "_c2": "more", "_file_path": "b.csv"}),
    ]


def test_the_header_alone_names_the_columns_of_a_csv_file(landing):
    landing.add("empty.csv", "id,note")
    landing.add("long.csv", "id", "1,beyond")
    stream = landing.stream("csv")
    assert stream.columns == ["id", "note", "_rescued_data"]
    assert landing.new_rows(stream) == [("1", None, {"_c1": "beyond", "_file_path": "long.csv"})]


def test_json_over_many_lines_asks_for_multiline(landing):
    landing.add("a.json", "{", '"id": 1', "}")
    with pytest.raises(ValueError, match="set multiLine"):
        landing.stream()


def test_a_given_schema_ignores_new_columns_unless_told_to_fail(landing):
    landing.add("a.json", {"id": 1, "colour": "red"}, '{"id": 2')
    with pytest.raises(StreamingQueryException, match="Add them to it, or remove the file"):
        landing.new_rows(landing.stream(schema="id INT", schemaEvolutionMode="failOnNewColumns"))
    assert landing.new_rows(landing.stream(schema="id INT, _corrupt_record STRING")) == [(1, None), (None, '{"id": 2')]


def test_parquet_keeps_its_types_and_evolves(spark, landing):
    spark.sql("SELECT 1 AS id").write.parquet(str(landing.folder / "in/a"))
    assert landing.stream("parquet").dtypes == [("id", "int"), ("_rescued_data", "string")]
    spark.sql("SELECT 2 AS id, 'red' AS colour").write.parquet(str(landing.folder / "in/b"))
    with pytest.raises(StreamingQueryException, match="UNKNOWN_FIELD_EXCEPTION"):
        landing.new_rows(landing.stream("parquet"))
    assert landing.new_rows(landing.stream("parquet")) == [(1, None, None), (2, "red", None)]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({}, "has no files to infer a schema from"),
        ({"schemaLocation": None}, "set cloudFiles.schemaLocation"),
        ({"schema": "id INT", "schemaEvolutionMode": "addNewColumns"}, "Give the schema as schemaHints"),
        ({"schemaEvolutionMode": "add"}, "Use one of: addNewColumns, rescue"),
        ({"schemaHint": "id INT"}, "has no option cloudfiles.schemahint"),
        ({"schemaHints": "id"}, "needs a column and a type"),
        ({"file_format": "delta"}, "Use one of: json, csv"),
    ],
)
def test_what_databricks_refuses_is_refused(landing, given, message):
    (landing.folder / "in").mkdir()
    with pytest.raises(ValueError, match=message):
        landing.stream(**given)


def test_an_option_that_would_change_the_result_is_reported_as_not_applied(landing, capsys):
    landing.add("a.json", {"id": 1})
    landing.stream(useNotifications=True, includeExistingFiles=True, cleanSource="MOVE")
    assert capsys.readouterr().out == "cloudFiles.cleanSource, so files that were read stay where they are\n"


def test_read_files_finds_the_format_the_header_and_the_types(spark, landing):
    landing.add("shop=a b/1.csv", "id,price,day,paid", "1,2,2030-01-31,true")
    (landing.folder / "in/shop=a b/2.csv.gz").write_bytes(gzip.compress("\ufeffid,price\r\n2,2.5\r\n".encode()))
    rows = read_files(spark, str(landing.folder / "in"), {})
    assert [kind for _, kind in rows.dtypes] == ["int", "double", "date", "boolean", "string", "string"]
    assert sorted(map(plain, rows.collect())) == [
        (1, 2.0, date(2030, 1, 31), True, "a b", None),
        (2, 2.5, None, None, "a b", None),
    ]


def test_read_files_takes_an_array_over_many_lines(spark, landing):
    landing.add("a.json", json.dumps([{"id": 1}, {"id": 2}], indent=2))
    rows = read_files(spark, str(landing.folder / "in/*.json"), {"multiLine": "true", "schemaEvolutionMode": "none"})
    assert list(map(tuple, rows.collect())) == [(1,), (2,)]


def test_hints_reach_into_arrays_and_maps(spark):
    schema = T.DataType.fromDDL("users ARRAY<STRUCT<id: STRING>>, ids MAP<STRING, STRING>")
    hinted = with_hints(schema, "users.element.id INT, ids.value DECIMAL(8, 2), `a b` DATE")
    assert hinted.simpleString() == "struct<users:array<struct<id:int>>,ids:map<string,decimal(8,2)>,a b:date>"


def test_any_text_that_a_csv_writer_saves_is_read_back():
    dice = random.Random(1)
    for _ in range(300):
        rows = [["a" + "".join(dice.choices('é,;\t"\n\\ x', k=5)) for _ in range(2)] for _ in range(3)]
        saved, delimiter = io.StringIO(), dice.choice(",;\t")
        csv.writer(saved, delimiter=delimiter).writerows(rows)
        options = Options.of({"format": "csv", "sep": delimiter, "multiLine": True, "escape": '"'})
        assert [list(record.values()) for record in records_in(saved.getvalue().encode(), options, [])] == rows
