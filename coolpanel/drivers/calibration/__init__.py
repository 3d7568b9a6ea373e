"""From a test's readings to a corrected case, with the scatter that the test leaves."""
