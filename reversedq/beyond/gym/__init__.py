"""Reading a Gymnasium environment."""
