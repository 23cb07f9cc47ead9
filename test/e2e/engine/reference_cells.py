"""Prints, for each CSV or TSV file named, its rows as Python's csv module reads them, and whether it is UTF-8."""

import csv
import io
import json
import sys


def reading(path):
    with open(path, "rb") as file:
        data = file.read()
    try:
        text, utf8 = data.decode("utf-8-sig"), True
    except UnicodeDecodeError:
        text, utf8 = data.decode("latin-1"), False
    rows = csv.reader(io.StringIO(text, newline=""), delimiter="\t" if path.endswith(".tsv") else ",")
    return {"rows": [row for row in rows if row], "utf8": utf8}


json.dump([reading(path) for path in sys.argv[1:]], sys.stdout)
