"""``python -m orthobar``."""

import sys

from orthobar._cli import main

if __name__ == "__main__":
    sys.exit(main())
