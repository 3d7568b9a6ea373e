"""The drivers that `optimizer.method` names."""
