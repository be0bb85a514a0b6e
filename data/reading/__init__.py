"""From the bytes of files to a panel: unpack, split into cells, find the table, read it."""
