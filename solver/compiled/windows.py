"""The path by which numba finds the C++ runtime, which Python's Windows installer does not bring.

The `msvc-runtime` package puts it in the environment's folder, where Windows does not look.
"""

import os
import sys
import sysconfig

if sys.platform == "win32":
    _searched = os.add_dll_directory(sysconfig.get_path("data"))
