"""The classic Team Orienteering Problem, on which the paper measures its algorithms."""
