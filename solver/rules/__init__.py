"""The law and the prices in plain Python: the definition that the compiled code is held to."""
