"""Results as sentences and labelled tables, shared by pages and exports."""
