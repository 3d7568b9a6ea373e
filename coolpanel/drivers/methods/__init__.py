"""The drivers that `optimizer.method` and `optimizer.backend` name."""
