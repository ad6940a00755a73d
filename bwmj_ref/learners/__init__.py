"""The learners other than RJI-OS: its published rivals, and this project's `zoom`."""
