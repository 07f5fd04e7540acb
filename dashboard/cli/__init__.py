"""The `boleia` command."""
