"""One browser's work: keeping it, running its jobs, and sharing the cores."""
