"""Sparse Frontier's batch commands. Run `python cli.py --help`."""

import sys

from sparse_frontier.commands.main import main

if __name__ == "__main__":
    sys.exit(main())
