"""Pictures and pages: the report, the N2 diagram, and the views of studies."""
