"""Every file and message that the project reads or writes."""
