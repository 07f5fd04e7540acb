"""How far a plan can be from the best possible: column generation and the certificate."""
