"""What a browser tab remembers, and the searches that all tabs share."""
