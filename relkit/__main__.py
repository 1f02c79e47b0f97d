"""Run the command line as ``python -m relkit``."""

from relkit.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
