"""A result as text and tables, for the terminal, a notebook and the report."""
