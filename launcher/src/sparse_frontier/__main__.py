"""The `sparse-frontier` command."""

import sys

from . import _TREE

STREAMLIT_FLAGS = ("--server.", "--browser.", "--theme.", "--client.", "--logger.")


def main() -> int:
    """With no command, the dashboard. Streamlit's own flags, such as --server.port, go to it."""
    sys.path.insert(0, str(_TREE))
    arguments = sys.argv[1:]
    if arguments and not arguments[0].startswith(STREAMLIT_FLAGS):
        import cli

        return cli.main(arguments)
    from streamlit.web.cli import main as streamlit

    # Streamlit reads the `.streamlit/config.toml` beside the script, from any working folder.
    streamlit(["run", str(_TREE / "app.py"), *arguments], prog_name="streamlit")
    return 0


if __name__ == "__main__":
    sys.exit(main())
