"""The entry point of `python -m dashboard`, which is the same as the `boleia` command."""

import sys

from dashboard.cli.main import main

sys.exit(main())
