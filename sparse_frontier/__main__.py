"""The `sparse-frontier` command."""

import runpy
import sys

from sparse_frontier import _TREE

STREAMLIT_FLAGS = ("--server.", "--browser.", "--theme.", "--client.", "--logger.")


def main() -> int:
    """With no command, the dashboard. Streamlit's own flags, such as --server.port, go to it."""
    arguments = sys.argv[1:]
    if arguments and not arguments[0].startswith(STREAMLIT_FLAGS):
        from sparse_frontier.commands.main import main as run_command

        return run_command(arguments)
    # Streamlit reads the `.streamlit/config.toml` beside the script, from any working folder.
    sys.argv = ["streamlit", "run", str(_TREE / "app.py"), *arguments]
    runpy.run_module("streamlit", run_name="__main__")
    return 0


if __name__ == "__main__":
    sys.exit(main())
