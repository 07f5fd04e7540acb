"""Request and facility files, as people save them."""
