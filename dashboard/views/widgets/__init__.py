"""The parts of a page that several steps share."""
