"""A clean build of the whole book, against the same book with execution off."""

import subprocess
import sys
import tempfile
import time


def build(*options):
    start = time.perf_counter()
    command = [sys.executable, "-m", "relkit", "book", *options]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        text_only = build("--no-execute", "--out", scratch)
    whole = build()  # into _build/html, where the sliders' benchmark finds it
    print(f"executed {whole:.0f} s, execution off {text_only:.0f} s, ratio {whole / text_only:.1f}")
