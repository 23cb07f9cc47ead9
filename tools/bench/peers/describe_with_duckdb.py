"""Has DuckDB find the schema of some files in S3, and prints it. Arguments: the kind of scan, and a location."""

import os
import sys
from importlib.resources import files
from urllib.parse import urlparse

import duckdb

SCANS = {
    # The first two files of each partition, which is what a sample opens.
    "parquet": (128, "read_parquet($location || '**/part-0000[01].parquet', union_by_name=true)"),
    "csv": (16, "read_csv($location || '**', sample_size=-1, files_to_sniff=-1, union_by_name=true)"),
    "json": (16, "read_json($location || '**', sample_size=-1, maximum_sample_files=-1, union_by_name=true)"),
}

threads, scan = SCANS[sys.argv[1]]
connection = duckdb.connect(config={"threads": threads, "autoinstall_known_extensions": False})
connection.load_extension(str(next(files("duckdb_extension_httpfs").rglob("httpfs.duckdb_extension"))))
connection.execute(
    "create secret (type s3, key_id $key, secret $secret, endpoint $endpoint, url_style 'path', use_ssl false)",
    {
        "key": os.environ["AWS_ACCESS_KEY_ID"],
        "secret": os.environ["AWS_SECRET_ACCESS_KEY"],
        "endpoint": urlparse(os.environ["AWS_ENDPOINT_URL"]).netloc,
    },
)
columns = dict(row[:2] for row in connection.execute(f"describe from {scan}", {"location": sys.argv[2]}).fetchall())
if columns.get("quantity") != ("INTEGER" if sys.argv[1] == "parquet" else "DOUBLE"):
    sys.exit(f"DuckDB found the wrong schema: {columns}")
