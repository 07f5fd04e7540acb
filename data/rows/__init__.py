"""From cells to their meaning: columns, dates, series, needs, facilities and matrices."""
