"""Patient plans as a problem for the search: arrays, compiled rules, moves and the bound."""
