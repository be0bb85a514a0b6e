"""Settings as links, scenario files, commands and Python."""
