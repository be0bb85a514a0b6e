"""The commands of `cli.py`: each adds its options and turns them into a `Report`."""
