"""Reads {name: Python expression} as JSON, and prints {name: base64 of the file that the expression gives}."""

import base64
import datetime
import io
import json
import sys
from decimal import Decimal

import fastavro
import pyarrow as pa
import pyarrow.orc
import pyarrow.parquet


def written(write):
    sink = io.BytesIO()
    write(sink)
    return sink.getvalue()


def table(columns):
    """From a dict of columns, or from (name, column) pairs, whose names may repeat."""
    pairs = list(columns.items() if isinstance(columns, dict) else columns)
    return pa.table([values for _, values in pairs], names=[name for name, _ in pairs])


def parquet(columns, **options):
    return written(lambda sink: pa.parquet.write_table(table(columns), sink, **options))


def orc(columns, **options):
    return written(lambda sink: pa.orc.write_table(table(columns), sink, **options))


def record(name, /, **fields):
    return {"type": "record", "name": name, "fields": [{"name": n, "type": t} for n, t in fields.items()]}


def avro_type(name, arrow):
    if pa.types.is_struct(arrow):
        return record(name, **{f.name: avro_type(f"{name}_{f.name}", f.type) for f in arrow})
    if pa.types.is_list(arrow):
        return {"type": "array", "items": avro_type(name, arrow.value_type)}
    return {"int32": "int", "int64": "long", "bool": "boolean", "binary": "bytes"}.get(str(arrow), str(arrow))


def avro(columns, schema=None, **options):
    """Without a schema, every field is required and has the type that Arrow gives it."""
    schema = schema or avro_type("row", pa.struct(list(table(columns).schema)))
    lists = {name: v.to_pylist() if isinstance(v, pa.Array) else v for name, v in columns.items()}
    rows = [dict(zip(lists, row)) for row in zip(*lists.values())]
    return written(lambda sink: fastavro.writer(sink, schema, rows, sync_marker=b"0123456789abcdef", **options))


SCOPE = dict(pa=pa, datetime=datetime, Decimal=Decimal, parquet=parquet, orc=orc, avro=avro, record=record)

if __name__ == "__main__":
    files = {name: eval(expression, SCOPE) for name, expression in json.load(sys.stdin).items()}
    json.dump({name: base64.b64encode(data).decode() for name, data in files.items()}, sys.stdout)
