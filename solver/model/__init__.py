"""What is to be planned, and what was decided: plain data that checks itself."""
