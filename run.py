"""Install Boleia into .venv beside this file, if that is not done yet, and run it.

python run.py              open the dashboard
python run.py plan ...     any `boleia` command
python run.py install      only install
python run.py bundle ...   make a folder that installs with no internet
python run.py test ...     run the tests; more arguments go to pytest
"""

# Whatever Python there is reads this file, so it keeps to what every version can parse.
import sys

if __name__ == "__main__":
    if sys.version_info < (3, 8):
        sys.exit("This Python is too old. Install Python 3.14 from python.org, and use that.")

    from installer.main import main

    sys.exit(main(sys.argv[1:]))
