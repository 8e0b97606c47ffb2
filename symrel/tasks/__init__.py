"""What the commands and the public API do: each task joins a reader, a method and an output."""
