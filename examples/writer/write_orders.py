"""Writes one day of orders as partitioned Parquet, then has the operator register it.

Usage: write_orders.py 2024-03-01
"""

import os
import subprocess
import sys

import pyarrow as pa
import pyarrow.dataset as ds
from pyarrow.fs import S3FileSystem


def write_orders(day):
    orders = pa.table(
        {
            "order_id": [1, 2, 3],
            "amount": [9.5, 20.0, 4.25],
            "day": [day] * 3,
            "region": ["eu", "eu", "us"],
        }
    )
    ds.write_dataset(
        orders,
        "shop-data/orders",
        filesystem=S3FileSystem(endpoint_override=os.environ.get("AWS_ENDPOINT_URL")),
        format="parquet",
        partitioning=["day", "region"],
        partitioning_flavor="hive",
        existing_data_behavior="overwrite_or_ignore",
    )


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    write_orders(sys.argv[1])
    # The job fails if the table is not ready (1) or some of its data was rejected (3).
    sys.exit(subprocess.run(["glue-catalog", "reconcile", "orders"]).returncode)
