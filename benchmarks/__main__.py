"""Run the benchmarks: ``python -m benchmarks [PART ...]``; by default all but `intervals`."""

import os
import platform
import subprocess
import sys

from benchmarks.contenders import ONE_THREAD

PARTS = ["peers", "scaling", "records", "build", "sliders", "page_load", "accuracy"]


def main() -> int:
    parts = sys.argv[1:] or PARTS
    if unknown := set(parts) - {*PARTS, "intervals"}:
        sys.exit(f"unknown part {unknown.pop()!r}; choose from {', '.join(PARTS)}, intervals")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    failed = 0
    environment = os.environ | ONE_THREAD
    for part in parts:
        print(f"\n## {part}\n", flush=True)
        failed |= subprocess.call([sys.executable, "-m", f"benchmarks.{part}"], env=environment)
    return failed


if __name__ == "__main__":
    sys.exit(main())
