"""`python -m dashboard` is the `boleia` command."""

import sys

from dashboard.cli.main import main

sys.exit(main())
