"""`python -m nx_mct`."""

import sys

from nx_mct.cli import main

if __name__ == "__main__":
    sys.exit(main())
