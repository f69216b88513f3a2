"""Reading the pages, and arranging them as a website."""
