"""The questions, grouped as loom declares them."""
