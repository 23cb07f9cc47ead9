"""Usage: store_parquet_metadata.py DATABASE TABLE LOCATION SHARE_OF_FILES_TO_OPEN"""

import sys

import awswrangler

database, table, location, sampling = sys.argv[1:]
awswrangler.s3.store_parquet_metadata(
    path=location,
    database=database,
    table=table,
    dataset=True,
    mode="append",
    sampling=float(sampling),
    use_threads=32,
)
