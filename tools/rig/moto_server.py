"""moto's server, with the column statistics calls that it lacks and that Trino makes on every write.

They are accepted and nothing is kept.
"""

from moto.glue.responses import GlueResponse
from moto.server import main

for verb in ("get", "update", "delete"):
    for target in ("table", "partition"):
        setattr(GlueResponse, f"{verb}_column_statistics_for_{target}", lambda self: "{}")

main()
