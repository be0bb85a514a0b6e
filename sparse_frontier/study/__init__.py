"""What the dashboard and the command line share: options in, problems, plans and tables out."""
