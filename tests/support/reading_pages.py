"""What a page says, as a manager would read it."""

import re


def plain(markdown):
    return re.sub(r"[\\\u2060]|\*\*|:material/\w+: ", "", markdown)


def cautions(app):
    """The points in the page's line of what needs attention."""
    lists = [each.value for each in app.markdown if each.value.startswith("- ")]
    return [plain(line[2:]) for each in lists[:1] for line in each.splitlines()]
