"""From the XML tree to the Score. Imported only when a score is not in the cache."""
