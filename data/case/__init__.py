"""From rows and places to a case: the one pipeline that the app and the command both call."""
