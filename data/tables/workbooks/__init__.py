"""Readers that show workbooks as their authors see them.

This package runs as a program of its own, so it imports nothing else of Boleia's.
"""
