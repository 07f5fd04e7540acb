"""From a file's bytes to cells under a header: CSV, workbooks, blocks, merged and hidden cells."""
