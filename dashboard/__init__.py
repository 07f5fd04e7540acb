"""What people see: the app, the map, reports, translations and the command line.

Its public interface is the `boleia` command; it exports no Python names.
"""

__all__: list[str] = []
