"""Asset tables: typed by hand, or exported by a broker, a fund or an index."""
