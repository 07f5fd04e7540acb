"""The problem to be planned and the resulting plan, as plain data that checks itself."""
