"""Prints, for each file named, its rows and each column's non-null values as pyarrow or fastavro reads them, or null."""

import json
import sys

import fastavro
import pyarrow.orc
import pyarrow.parquet


def counts(path):
    if path.endswith(".avro"):
        with open(path, "rb") as file:
            reader = fastavro.reader(file)
            rows = list(reader)
        names = [field["name"] for field in reader.writer_schema["fields"]]
        return {"rows": len(rows), "values": {n: sum(row[n] is not None for row in rows) for n in names}}
    table = (pyarrow.orc.ORCFile if path.endswith(".orc") else pyarrow.parquet.ParquetFile)(path).read()
    values = {name: len(column) - column.null_count for name, column in zip(table.column_names, table.columns)}
    return {"rows": table.num_rows, "values": values}


def counts_or_none(path):
    try:
        return counts(path)
    except Exception:
        return None


json.dump([counts_or_none(path) for path in sys.argv[1:]], sys.stdout)
