"""Runs a Dask scheduler, or a worker for the scheduler whose address is given, and prints its address.

Every host is spelt out, as Dask would otherwise listen on all interfaces and probe an outside address.
"""

import asyncio
import sys

from distributed import Scheduler, Worker

LOOPBACK = {"host": "127.0.0.1", "port": 0, "protocol": "tcp", "dashboard": False, "dashboard_address": "127.0.0.1:0"}


async def main():
    async with Worker(sys.argv[1], nthreads=1, **LOOPBACK) if sys.argv[1:] else Scheduler(**LOOPBACK) as node:
        print(node.address, flush=True)
        await asyncio.to_thread(sys.stdin.read)  # Ends with the process that started it.


if __name__ == "__main__":
    asyncio.run(main())
