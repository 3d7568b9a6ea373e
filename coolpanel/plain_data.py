"""Names for the data that files hold. Their shape is checked where they are read, and not by a type checker."""

from typing import Any

Document = dict[str, Any]
"""A case, or one of its tables, as TOML gives it."""

Json = dict[str, Any]
"""A result, or one of its tables, as JSON holds it."""
