"""What every page is built from: navigation, header, tabs, theme and parts of figures."""
