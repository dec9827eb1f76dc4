"""Random programs over random tables, and what lpcq must say about them."""
