"""What a run leaves on disk, and reading it back. Nothing here knows how it is shown."""
