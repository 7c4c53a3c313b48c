"""The server, and what it lets a visitor do."""
