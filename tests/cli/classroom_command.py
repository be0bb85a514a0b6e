"""The `classroom` command alone, which `python -m` can run as a process."""

import argparse
import sys

from sparse_frontier.commands import classroom


def main(arguments):
    parser = argparse.ArgumentParser()
    classroom.add_options(parser)
    return classroom.run(parser.parse_args(arguments))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
