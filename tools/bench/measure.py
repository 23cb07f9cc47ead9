"""Runs a command and prints its wall time and peak memory as JSON. Node cannot read a child's peak memory."""

import json
import resource
import subprocess
import sys
import time

started = time.monotonic()
result = subprocess.run(sys.argv[1:], stdout=subprocess.PIPE, text=True)
seconds = time.monotonic() - started
if result.returncode != 0:
    sys.exit(f"The measured command ended with {result.returncode}:\n{result.stdout[-2000:]}")

# macOS counts bytes, Linux kilobytes.
unit = 1 if sys.platform == "darwin" else 1024
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * unit
print(json.dumps({"seconds": round(seconds, 2), "peakMb": round(peak / 2**20)}))
