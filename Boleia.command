#!/bin/sh
# Double-click to open Boleia. The first time, it installs itself.
for python in /Library/Frameworks/Python.framework/Versions/3.*/bin/python3 \
    /opt/homebrew/bin/python3 "$(command -v python3)"; do
    # Without the developer tools, a Mac's own python3 only offers to install them.
    if [ "$python" = /usr/bin/python3 ] && [ "$(uname)" = Darwin ]; then
        xcode-select -p >/dev/null 2>&1 || continue
    fi
    if [ -x "$python" ]; then
        case $0 in */*) here=${0%/*} ;; *) here=. ;; esac
        exec "$python" "$here/run.py" open "$@"
    fi
done
echo "Falta o Python. Instale o Python 3.14 («macOS installer») e abra de novo o Boleia."
echo "Python is missing. Install Python 3.14 (“macOS installer”), and open Boleia again."
echo "https://www.python.org/downloads/macos/"
exit 1
