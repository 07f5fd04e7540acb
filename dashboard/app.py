"""The dashboard's Streamlit script.

Start it with `boleia`, or with `streamlit run dashboard/app.py` in a checkout.
"""

import sys
from pathlib import Path

# Streamlit puts this folder on the path, and a checkout that is not installed needs its parent.
if (root := str(Path(__file__).resolve().parent.parent)) not in sys.path:
    sys.path.insert(0, root)

from dashboard.views.shell import show

show()
