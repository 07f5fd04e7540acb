"""Workbooks as their authors see them. It runs as a program, so it imports nothing else of ours."""
