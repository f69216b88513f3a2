"""What runs in the reader's browser: live figures, answer boxes and their marker."""
