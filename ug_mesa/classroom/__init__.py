"""A live class: students answer from their phones, and then live as the model's agents."""

DEFAULT_FILE, DEFAULT_PORT = "class.sqlite", 8766
