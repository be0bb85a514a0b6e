"""`classroom`: several dashboard servers behind Caddy, with an optional class password."""

from .command import add_options, run

__all__ = ["add_options", "run"]
