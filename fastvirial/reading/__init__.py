"""One reader for the tables that users save."""
