"""Files to take away: the report, manifests, workbook, map and JSON."""
