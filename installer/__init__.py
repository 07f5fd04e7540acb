"""What `run.py` does. It runs before anything is installed: Python 3.8's own library only."""
