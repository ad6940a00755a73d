"""Three checks of other people's code (`oracle`, `functions`, `stress`), and what they share."""
