"""`conda_install.py PREFIX DOWNLOADS SPEC...`: installs packages of conda-forge into PREFIX, without conda."""

import asyncio
import os
import sys
from pathlib import Path

from rattler import Gateway, VirtualPackage, install, solve


async def main(prefix, downloads, *specs):
    records = await solve(
        ["conda-forge"],
        specs,
        gateway=Gateway(cache_dir=Path(downloads, "repodata")),
        virtual_packages=VirtualPackage.detect(),
    )
    await install(records, prefix, cache_dir=Path(downloads, "packages"), show_progress=False)


asyncio.run(main(*sys.argv[1:]))
# The library's threads can crash an interpreter that is shutting down.
os._exit(0)
