"""Boleia's bills beside what a unit paid: the match, its prices, and the bills to ask about."""
