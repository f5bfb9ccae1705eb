"""Let `python -m line_march` stand for `line-march`."""

import sys

from line_march.cli import main

if __name__ == "__main__":
    sys.exit(main())
